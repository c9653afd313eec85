//! An outcome for a person to read.

use voltree::{Input, Limit, Outcome};

/// Users' names must not be able to steer the terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() && c != '\n' { '\u{fffd}' } else { c }).collect()
}

pub fn of(outcome: &Outcome) -> String {
    let input = match &outcome.job.input {
        Input::File(file) => file.name.clone(),
        Input::Example { example, .. } => format!("the {example} example"),
        _ => "the input".to_owned(),
    };
    let mut rows = outcome.summary();
    rows.extend(outcome.limits.iter().map(limit_row));
    let width = rows.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0);
    let mut lines = vec![format!("{} on {input}", outcome.job.algo.as_deref().unwrap_or_default())];
    lines.extend(rows.iter().map(|(label, text)| format!("  {label:width$}  {text}")));
    lines.extend(outcome.notes.iter().map(|note| format!("Note: {note}")));
    printable(&(lines.join("\n") + "\n"))
}

fn limit_row(limit: &Limit) -> (String, String) {
    let Limit { name, unit, value, limit: bound, .. } = limit;
    let (verdict, relation) = if limit.met { ("met", "within") } else { ("MISSED", "over") };
    let bound = (bound * 1e3).round() / 1e3;
    let text = match unit.as_str() {
        "" => format!("{verdict}, {value} is {relation} {bound}"),
        _ => format!("{verdict}, {value:.2} {unit} is {relation} {bound} {unit}"),
    };
    (format!("Limit: {name}"), text)
}
