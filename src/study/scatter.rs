//! Random sinks on a die of a given size, in place of a paper's input that is not public.

use std::fmt::Write;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use serde::Deserialize;

use crate::base::{Error, Result};

const MAX_SINKS: u32 = 200_000;

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Scatter {
    sinks: u32,
    width_um: f64,
    height_um: f64,
    /// The lightest and the heaviest load. Without it, each sink has the technology's.
    load_ff: Option<[f64; 2]>,
    #[serde(default)]
    seed: u32,
}

impl Scatter {
    /// A table of sinks. The same fields give the same table in every release.
    pub fn to_csv(&self) -> Result<String> {
        if !(1..=MAX_SINKS).contains(&self.sinks) {
            let cure = format!("Give from 1 to {MAX_SINKS}.");
            return Err(Error::input(format!("a scatter cannot have {} sinks", self.sinks), cure));
        }
        let mut random =
            ChaCha8Rng::seed_from_u64(u64::from(self.seed) << 32 | u64::from(self.sinks));
        let mut between = |low: f64, high: f64| {
            low + (high - low) * f64::from(random.next_u32()) / 4_294_967_296.0
        };
        let mut csv =
            String::from(if self.load_ff.is_some() { "x_um,y_um,cap_ff" } else { "x_um,y_um" });
        for _ in 0..self.sinks {
            let _ = write!(
                csv,
                "\n{:.1},{:.1}",
                between(0.0, self.width_um),
                between(0.0, self.height_um)
            );
            if let Some([lightest, heaviest]) = self.load_ff {
                let _ = write!(csv, ",{:.2}", between(lightest, heaviest));
            }
        }
        Ok(csv + "\n")
    }
}
