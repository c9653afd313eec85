//! Charts and pictures for any back end: canvas or SVG.

pub(crate) mod chart;
pub(crate) mod draw;
pub(crate) mod logic;
pub(crate) mod route;
pub(crate) mod sweep;
pub(crate) mod tree;

pub(crate) use tree::clock_svg;

pub(crate) mod unstable {
    pub use super::sweep::{Point as SweepPoint, sweep_svg};
}

/// A user's text, made safe between XML tags and inside attributes.
pub(crate) fn escape(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// XML has no way to write most control characters.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

/// The largest of 1, 2, 5, 10, 20 … that is at most `limit`.
fn round_step(limit: f64) -> f64 {
    let power = libm::exp10(libm::log10(limit).floor());
    [5.0, 2.0].into_iter().map(|step| step * power).find(|&step| step <= limit).unwrap_or(power)
}

/// `value` with as many decimals as multiples of `step` need.
fn label(value: f64, step: f64) -> String {
    let decimals = (-libm::log10(step) - 1e-9).ceil().clamp(0.0, 9.0) as usize;
    let value = if value.abs() < step * 1e-6 { 0.0 } else { value };
    format!("{value:.decimals$}").replace('-', "−")
}

#[cfg(test)]
mod tests {
    use ts_rs::{Config, TS};

    use crate::clock::analysis::waveforms::Waveform;
    use crate::job::catalog::Catalog;
    use crate::{Error, Outcome};

    /// `cargo xtask types` runs every test of this name, as `#[ts(export)]` makes them.
    #[test]
    fn export_bindings() -> Result<(), ts_rs::ExportError> {
        let config = Config::from_env();
        Outcome::export_all(&config)?;
        Catalog::export_all(&config)?;
        Waveform::export_all(&config)?;
        Error::export_all(&config)
    }
}
