//! Liberty libraries: their clock cells and their pins.

mod cells;
mod syntax;
#[cfg(test)]
mod tests;
mod units;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

use units::Units;

use crate::base::{Error, File, Result, on_demand};
use crate::tech::library::Library;

pub(crate) fn is_liberty(text: &str) -> bool {
    syntax::is_liberty(text)
}

/// The libraries in `files`, merged. `None` if there are no files.
pub(crate) fn merged(files: &[&File]) -> Result<Option<Arc<Library>>> {
    // Dragging a slider runs one job after another on the same megabytes, so the last is kept.
    static LAST: Mutex<Option<(u64, Arc<Library>)>> = Mutex::new(None);
    if files.is_empty() {
        return Ok(None);
    }
    let mut hasher = DefaultHasher::new();
    files.iter().for_each(|file| file.text.hash(&mut hasher));
    let last = || LAST.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, library)) = last().as_ref().filter(|(key, _)| *key == hasher.finish()) {
        return Ok(Some(Arc::clone(library)));
    }
    let mut library = Library::default();
    for file in files {
        on_demand(|| read(&file.text, &mut library)).map_err(|error| error.in_file(&file.name))?;
    }
    let library = Arc::new(library);
    *last() = Some((hasher.finish(), Arc::clone(&library)));
    Ok(Some(library))
}

fn read(text: &str, into: &mut Library) -> Result<()> {
    for library in syntax::parse(text)?.all("library") {
        let units = Units::of(library)?;
        if into.supply_v == 0.0 {
            (into.name, into.supply_v) = (library.name.to_owned(), units.supply_v);
            into.temperature_c = library.number("nom_temperature").unwrap_or(25.0);
        } else if (into.supply_v - units.supply_v).abs() > 1e-6 {
            return Err(Error::input(
                format!(
                    "this library is for {} V and the one before for {} V",
                    units.supply_v, into.supply_v
                ),
                "Give libraries of one supply.",
            )
            .at_line(library.line));
        }
        for cell in library.all("cell") {
            // Where two libraries have a cell, the first stands.
            if into.pin_caps_ff.contains_key(cell.name) {
                continue;
            }
            into.pin_caps_ff.insert(cell.name.to_owned(), cells::pin_caps_ff(cell, &units));
            into.cells.extend(cells::clock_cell(cell, &units)?);
            into.flip_flops.extend(cells::flip_flop(cell, &units)?);
        }
    }
    Ok(())
}
