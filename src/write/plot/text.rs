//! Names and numbers as they are written in a picture.

/// A user's text, made safe between XML tags and inside attributes.
pub(crate) fn escape(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// XML has no way to write most control characters.
pub(super) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

/// The largest of 1, 2, 5, 10, 20 … that is at most `limit`.
pub(super) fn round_step(limit: f64) -> f64 {
    let power = libm::exp10(libm::log10(limit).floor());
    [5.0, 2.0].into_iter().map(|step| step * power).find(|&step| step <= limit).unwrap_or(power)
}

/// `value` with as many decimals as multiples of `step` need.
pub(super) fn label(value: f64, step: f64) -> String {
    let decimals = (-libm::log10(step) - 1e-9).ceil().clamp(0.0, 9.0) as usize;
    let value = if value.abs() < step * 1e-6 { 0.0 } else { value };
    format!("{value:.decimals$}").replace('-', "−")
}
