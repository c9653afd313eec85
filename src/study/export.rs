//! A study's result as a file, or for a person to read.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::claims::{ClaimResult, Verdict, three_digits};
use super::result::StudyResult;
use crate::base::{Result, unknown};
use crate::write::plot::chart::Style;
use crate::write::plot::draw::chart_svg;
use crate::write::tables;

impl StudyResult {
    /// The result as `json`, `svg` or `csv`.
    pub fn export(&self, format: &str) -> Result<String> {
        match format {
            "json" => Ok(serde_json::to_string(self).unwrap_or_default()),
            "svg" => Ok(chart_svg(&self.chart, &Style::paper(&self.title))),
            "csv" => Ok(self.csv()),
            _ => Err(unknown("export", format, ["json", "svg", "csv"].into_iter())),
        }
    }

    /// Whether every job of the study ran.
    pub fn is_whole(&self) -> bool {
        self.points.iter().all(|point| point.error.is_none())
    }

    fn csv(&self) -> String {
        let names: BTreeSet<&String> =
            self.points.iter().flat_map(|point| point.figures.keys()).collect();
        let number = |value: Option<f64>| value.map(|value| value.to_string()).unwrap_or_default();
        let lead = ["case", "run", "sweep_value", "limits_missed", "error"].map(String::from);
        let header =
            lead.into_iter().chain(names.iter().map(|name| tables::as_text(name))).collect();
        let rows = self.points.iter().map(|point| {
            let [case, run, error] =
                [&point.case, &point.run, &point.error.clone().unwrap_or_default()]
                    .map(|text| tables::as_text(text));
            let lead = [case, run, number(point.value), point.missed.join(" "), error];
            lead.into_iter().chain(names.iter().map(|name| number(point.get(name)))).collect()
        });
        tables::of_rows(std::iter::once(header).chain(rows))
    }

    /// The plotted figure at each point, then each claim.
    pub fn summary(&self) -> String {
        let mut text = format!("{}\n{}\n\n{}:\n", self.title, self.source, self.chart.y.label);
        let label = |index: usize| {
            let point = &self.points[index];
            let value = point.value.map(|value| format!(" at {value}")).unwrap_or_default();
            format!("{}, {}{value}", point.case, point.run)
        };
        let width =
            (0..self.points.len()).map(|index| label(index).chars().count()).max().unwrap_or(0);
        for (index, (point, height)) in self.points.iter().zip(&self.heights).enumerate() {
            let remark = match &point.error {
                Some(error) => format!("  failed: {error}"),
                None if point.missed.is_empty() => String::new(),
                None => format!("  MISSED {}", point.missed.join(" and ")),
            };
            let _ = writeln!(
                text,
                "  {:width$}  {:>9}{remark}",
                label(index),
                height.map_or("-".into(), three_digits)
            );
        }
        text.push('\n');
        self.claims.iter().for_each(|claim| text += &describe(claim));
        if !self.stand_ins.is_empty() {
            let _ = writeln!(
                text,
                "Note: Generated inputs stand in for {}. Add the real ones with --with.",
                self.stand_ins.join(", ")
            );
        }
        text
    }
}

fn describe(claim: &ClaimResult) -> String {
    let ClaimResult { text, place, paper_text, ours_text, .. } = claim;
    let mut line = match claim.verdict {
        Verdict::Experiment => format!("Experiment: {text}: {ours_text}.\n"),
        Verdict::NoFigure => format!("No figure:  {text}.\n"),
        Verdict::Holds => {
            format!("Holds:      {text}: {ours_text}; the paper has {paper_text} ({place}).\n")
        }
        Verdict::Differs => {
            format!("Differs:    {text}: {ours_text}; the paper has {paper_text} ({place}).\n")
        }
    };
    line.extend(claim.cause.iter().map(|cause| format!("            {}\n", cause.text)));
    line
}
