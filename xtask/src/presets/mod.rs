//! Remakes the technology presets.

mod finfet;
mod pangjun;

use std::path::Path;

use anyhow::{Result, ensure};

use crate::shell;

/// Each simulated preset, and the folder of its model card within the public data.
pub const SIMULATED: [(&str, &str); 6] = [
    ("45nm", "spice"),
    ("32nm", "spice"),
    ("90nm", "spice"),
    ("250nm", "spice"),
    ("45nm-lp", "spice"),
    ("ispd", "ispd09"),
];

/// Simulated too, for the studies. They lack some cells and corners.
const OF_PAPERS: [(&str, &str); 3] = [("zhao", "spice"), ("zhao-130nm", "spice"), ("liu", "spice")];

/// Remakes the presets in `names`, or all. `shared` holds `data/`.
pub fn remake(shared: &str, names: &[String]) -> Result<()> {
    let derived = [(finfet::NAME, finfet::file()), (pangjun::NAME, pangjun::file())];
    let simulated = [&SIMULATED[..], &OF_PAPERS].concat();
    let known = |name: &String| {
        derived.iter().any(|preset| preset.0 == name)
            || simulated.iter().any(|preset| preset.0 == name)
    };
    ensure!(names.iter().all(known), "there is no such preset");
    let wanted = |name: &str| names.is_empty() || names.iter().any(|wanted| wanted == name);
    for (name, text) in derived.into_iter().filter(|preset| wanted(preset.0)) {
        std::fs::write(shell::root().join(format!("presets/{name}.json")), text)?;
    }
    for (name, folder) in simulated.into_iter().filter(|preset| wanted(preset.0)) {
        let mut command = shell::command("cargo run --quiet -- characterize");
        command
            .args([format!("presets/recipes/{name}.json"), format!("--out=presets/{name}.json")]);
        shell::run(
            command.arg("--cards").arg(Path::new(shared).canonicalize()?.join("data").join(folder)),
        )?;
    }
    Ok(())
}
