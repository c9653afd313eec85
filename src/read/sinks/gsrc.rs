//! The GSRC bookshelf's `key : value` format, in farads, seconds and ohms.

use super::list::SinkList;
use super::rows::{Row, head, rows};
use crate::base::{Error, Result, quoted};
use crate::geometry::Point;
use crate::model::design::{Design, Sink};
use crate::tech::WireType;

/// Splits at the colon. Keys are spelt with and without spaces and underscores.
fn entry<'a>(row: &Row<'a>) -> Option<(String, Row<'a>)> {
    let colon = row.words.iter().position(|word| word.contains(':'))?;
    let (before, after) = row.words[colon].split_once(':')?;
    let key = (row.words[..colon].concat() + before).replace('_', "").to_lowercase();
    let values = [after].into_iter().chain(row.words[colon + 1..].iter().copied());
    Some((key, Row { line: row.line, words: values.filter(|word| !word.is_empty()).collect() }))
}

pub(super) fn recognises(text: &str) -> bool {
    let mut keys = head(text, 10).into_iter().filter_map(|row| entry(&row));
    keys.any(|(key, _)| ["numpins", "perunitresistance", "sink"].contains(&key.as_str()))
}

#[derive(Default)]
struct Reader {
    list: SinkList,
    /// The sink being read, and the line it starts on.
    open: Option<(Sink, usize)>,
    promised: Option<(usize, usize)>,
    ohm_per_unit: Option<(f64, usize)>,
    farad_per_unit: Option<(f64, usize)>,
}

pub(super) fn read(text: &str, unit_um: f64) -> Result<Design> {
    let mut reader = Reader::default();
    for row in rows(text) {
        match entry(&row) {
            Some((key, values)) => reader.take(&key, &values, unit_um)?,
            None if row.starts_with(&["UCLA"]) => {}
            None => return Err(unexpected(&row.words.join(" "), row.line)),
        }
    }
    reader.close()?;
    if let Some((count, line)) = reader.promised {
        reader.list.expect(count, line)?;
    }
    let wires = match (reader.ohm_per_unit, reader.farad_per_unit) {
        (Some((ohm, _)), Some((farad, _))) => vec![WireType {
            name: "file".to_owned(),
            ohm_per_um: ohm / unit_um,
            ff_per_um: farad * 1e15 / unit_um,
        }],
        (None, None) => Vec::new(),
        (Some((_, line)), None) | (None, Some((_, line))) => {
            let cure = "Give both PerUnitResistance and PerUnitCapacitance, or neither.";
            return Err(Error::input("the wire is only half described", cure).at_line(line));
        }
    };
    Ok(Design {
        format: "GSRC",
        unit_um: Some(unit_um),
        sinks: reader.list.finish()?,
        wires,
        ..Design::default()
    })
}

fn unexpected(text: &str, line: usize) -> Error {
    Error::input(
        format!("{} does not fit here", quoted(text)),
        "Each sink is `Sink : name`, then `Coordinate : x y` and `Capacitive Load : farads`.",
    )
    .at_line(line)
}

impl Reader {
    fn take(&mut self, key: &str, values: &Row, unit_um: f64) -> Result<()> {
        let line = values.line;
        match (key, &mut self.open) {
            ("numpins", _) if self.promised.is_none() => {
                self.promised = Some((values.count(0)?, line))
            }
            ("perunitresistance", _) if self.ohm_per_unit.is_none() => {
                self.ohm_per_unit = Some((values.positive(0, "the resistance")?, line));
            }
            ("perunitcapacitance", _) if self.farad_per_unit.is_none() => {
                self.farad_per_unit = Some((values.positive(0, "the capacitance")?, line));
            }
            ("sink", _) => {
                self.close()?;
                let (name, at) = (values.words.join(" "), Point::new(f64::NAN, f64::NAN));
                self.open = Some((Sink { name, at, cap_ff: f64::NAN, ..Sink::default() }, line));
            }
            ("coordinate", Some((sink, _))) if sink.at.x.is_nan() => {
                sink.at = values.point(0, unit_um)?;
            }
            ("capacitiveload", Some((sink, _))) if sink.cap_ff.is_nan() => {
                sink.cap_ff = values.number(0, "the load")? * 1e15;
            }
            ("downstreamdelay", Some((sink, _))) => {
                sink.delay_ps = values.number(0, "the delay")? * 1e12;
            }
            _ => return Err(unexpected(key, line)),
        }
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        let Some((sink, line)) = self.open.take() else { return Ok(()) };
        for (missing, entry) in [
            (sink.at.x.is_nan(), "Coordinate : x y"),
            (sink.cap_ff.is_nan(), "Capacitive Load : farads"),
        ] {
            if missing {
                let problem = format!("sink {} is incomplete", quoted(&sink.name));
                return Err(Error::input(problem, format!("Add `{entry}` below it.")).at_line(line));
            }
        }
        self.list.push(sink, line)
    }
}
