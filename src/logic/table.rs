//! CSV in which a user's names stay text.

/// Each row is a name, then cells that need no quoting.
pub(crate) fn csv<'a>(header: &str, rows: impl Iterator<Item = (&'a str, Vec<String>)>) -> String {
    let mut text = format!("{header}\n");
    for (name, cells) in rows {
        // A spreadsheet would run a name that starts like a formula.
        let guard = if name.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
        let quote = if name.contains([',', ';', '"', '\n', '\r']) { "\"" } else { "" };
        text +=
            &format!("{quote}{guard}{}{quote},{}\n", name.replace('"', "\"\""), cells.join(","));
    }
    text
}
