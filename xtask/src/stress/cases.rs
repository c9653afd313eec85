//! Draws a design and its settings from a seed.

use std::fmt::Write as _;

/// SplitMix64, so that a seed names the same case for ever.
struct Dice(u64);

impl Dice {
    fn unit(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Evenly on a logarithmic scale.
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low * (high / low).powf(self.unit())
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[(self.unit() * choices.len() as f64) as usize]
    }
}

#[derive(Clone, Copy)]
struct Preset {
    name: &'static str,
    skew_ps: f64,
    /// The supplies that a case may fix.
    supplies_v: &'static [f64],
    /// The distance between sinks, and a light sink's load.
    pitch_um: [f64; 2],
    load_ff: f64,
}

const fn preset(
    name: &'static str,
    skew_ps: f64,
    supplies_v: &'static [f64],
    pitch_um: [f64; 2],
    load_ff: f64,
) -> Preset {
    Preset { name, skew_ps, supplies_v, pitch_um, load_ff }
}

/// The default preset comes up three times as often as each other one.
const DEFAULT: Preset = preset("45nm", 50.0, &[0.7, 0.8, 1.0], [6.0, 200.0], 1.0);
const PRESETS: [Preset; 9] = [
    DEFAULT,
    DEFAULT,
    DEFAULT,
    preset("32nm", 50.0, &[0.7, 0.8, 0.9], [5.0, 200.0], 0.6),
    preset("90nm", 40.0, &[0.8, 1.0, 1.2], [10.0, 400.0], 2.0),
    preset("250nm", 100.0, &[2.1, 2.5], [25.0, 800.0], 5.0),
    preset("45nm-lp", 2000.0, &[0.55, 0.65], [6.0, 100.0], 1.0),
    preset("finfet-20nm", 50.0, &[0.63, 0.72, 0.9], [1.0, 15.0], 0.15),
    preset("ispd", 50.0, &[1.0, 1.2], [50.0, 600.0], 4.0),
];

const SHAPES: [&str; 6] = ["uniform", "grid", "rows", "clusters", "outliers", "groups"];
/// Examples with blockages, and with clock gates. They have their own pitch and loads.
const EXAMPLES: [&str; 2] = ["banks", "gated"];
const SINKS: [f64; 2] = [20.0, 1500.0];
const MIN_SKEW_PS: f64 = 10.0;

pub struct Case {
    /// Its shape, loads and size, in words.
    pub title: String,
    pub sinks: u32,
    /// An example's name, or else the text of a sink table.
    pub input: Result<String, String>,
    pub tech: &'static str,
    /// All but the skew limit.
    pub settings: Vec<String>,
    /// `None` for the preset's own.
    pub skew_ps: Option<f64>,
}

impl Case {
    pub fn new(seed: u64) -> Self {
        let mut dice = Dice(seed);
        let (preset, sinks) = (dice.pick(&PRESETS), dice.between(SINKS[0], SINKS[1]) as u32);
        let mut settings = vec![format!("corners={}", dice.pick(&["all", "all", "typical"]))];
        let supply_v = dice.pick(preset.supplies_v);
        settings.extend(dice.pick(&[true, false]).then(|| format!("clock_vdd={supply_v}")));
        let skew_ps = dice.between(MIN_SKEW_PS, 2.0 * preset.skew_ps).round();
        let skew_ps = dice.pick(&[None, Some(skew_ps), Some(skew_ps), Some(skew_ps)]);
        let (title, input) = if dice.unit() < 0.2 && ["45nm", "32nm", "90nm"].contains(&preset.name)
        {
            let name = format!("example:{}:{sinks}:{}", dice.pick(&EXAMPLES), seed as u32);
            (name.clone(), Ok(name))
        } else {
            let (shape, loads) = (dice.pick(&SHAPES), dice.pick(&["light", "heavy", "mixed"]));
            let pitch_um = dice.between(preset.pitch_um[0], preset.pitch_um[1]);
            let mut table = "x,y,cap\n".to_owned();
            for [x, y] in places(&mut dice, shape, sinks) {
                let times = match loads {
                    "light" => 1.0,
                    "heavy" => 20.0,
                    _ => dice.between(1.0, 30.0),
                };
                let _ = writeln!(
                    table,
                    "{:.2},{:.2},{:.2}",
                    x * pitch_um,
                    y * pitch_um,
                    times * preset.load_ff
                );
            }
            (format!("{shape}, {sinks} {loads} sinks {pitch_um:.0} µm apart"), Err(table))
        };
        Self { title, sinks, input, tech: preset.name, settings, skew_ps }
    }
}

/// In units of the mean distance between sinks.
fn places(dice: &mut Dice, shape: &str, sinks: u32) -> Vec<[f64; 2]> {
    let side = f64::from(sinks).sqrt();
    let (columns, rows) = ((side * dice.between(0.6, 1.7)) as u32, (side / 4.0) as u32 + 1);
    let count = if shape == "groups" { sinks / 4 } else { rows + 1 };
    let centres: Vec<[f64; 2]> =
        (0..count).map(|_| [side * dice.unit(), side * dice.unit()]).collect();
    let place = |index: u32| {
        let anywhere = [side * dice.unit(), side * dice.unit()];
        let near = |reach: f64| {
            [0, 1].map(|axis| centres[(index % count) as usize][axis] + reach * anywhere[axis])
        };
        match shape {
            "grid" => [f64::from(index % columns), f64::from(index / columns)],
            "rows" => [anywhere[0], 4.0 * f64::from(index % rows)],
            "clusters" => near(0.12),
            "groups" => near(0.2 / side),
            "outliers" if index < 3 => anywhere.map(|along| 5.0 * along - 2.0 * side),
            _ => anywhere,
        }
    };
    (0..sinks).map(place).collect()
}
