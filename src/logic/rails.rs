//! Supply rails so close together that no level converter is needed between them (Yeh, Kuo and Jou).

use crate::base::{Error, Result};
use crate::params::choices;

/// The paper finds 0.6 V safe for a 0.9 V PMOS threshold; its 0.75 V NMOS gets the same margin.
const SAFE_VDD_STEP_V: f64 = 0.6;
const SAFE_VSS_STEP_V: f64 = 0.45;
pub(super) const MAX_LEVELS: usize = 4;

choices! {
    /// Which rails move.
    pub(crate) enum Structure {
        TwoWay = "two-way",
        PType = "p-type",
        NType = "n-type",
    }
}

impl Structure {
    /// How far Vdd may fall, and Vss rise, from one level to the next.
    fn safe_steps_v(self) -> (f64, f64) {
        match self {
            Self::PType => (SAFE_VDD_STEP_V, 0.0),
            Self::NType => (0.0, SAFE_VSS_STEP_V),
            Self::TwoWay => (SAFE_VDD_STEP_V, SAFE_VSS_STEP_V),
        }
    }

    /// Swings from 5 V down, in the largest safe steps of whole tenths of a volt.
    pub fn default_swings_v(self, levels: u32) -> Vec<f64> {
        let (vdd_v, vss_v) = self.safe_steps_v();
        let tenths = (10.0 * (vdd_v + vss_v) + 1e-9).floor();
        (0..levels).map(|level| (50.0 - tenths * f64::from(level)) / 10.0).collect()
    }

    /// Each level's Vdd and Vss. Refuses swings that would need a converter.
    pub fn rails_v(self, swings_v: &[f64]) -> Result<Vec<[f64; 2]>> {
        if !(2..=MAX_LEVELS).contains(&swings_v.len()) {
            return Err(Error::setting(
                format!("cfmv takes two to four supplies, not {}", swings_v.len()),
                "Give supplies such as 5,4,3.",
            ));
        }
        let (vdd_v, vss_v) = self.safe_steps_v();
        if let Some(pair) =
            swings_v.windows(2).find(|pair| pair[0] - pair[1] > vdd_v + vss_v + 1e-9)
        {
            return Err(Error::setting(
                format!(
                    "{} V and {} V are more than a safe step apart, so static current would flow between them",
                    pair[0], pair[1]
                ),
                format!(
                    "Keep neighbouring supplies within {:.2} V for this structure, add a supply between them, or use a method with converters.",
                    vdd_v + vss_v
                ),
            ));
        }
        let rails = |&swing_v: &f64| {
            let vss = (swings_v[0] - swing_v) * vss_v / (vdd_v + vss_v);
            [vss + swing_v, vss]
        };
        Ok(swings_v.iter().map(rails).collect())
    }
}
