//! Installs the command line as a user would, outside the checkout, and runs a job with it.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::shell::{command, output, root, run, target_dir};

/// From the packaged crate, and from the last commit by its git URL.
pub fn check() -> Result<()> {
    let away = std::env::temp_dir().join(format!("voltree-installs-{}", std::process::id()));
    std::fs::create_dir(&away)?;
    let done = from_crate(&away).and_then(|()| {
        install(&away, "git", &["--git", &format!("file://{}", root().display()), "voltree"])
    });
    std::fs::remove_dir_all(&away)?;
    done
}

fn from_crate(away: &Path) -> Result<()> {
    run(&mut command("cargo package --quiet --no-verify --allow-dirty --package voltree"))?;
    let id = output(&mut command("cargo pkgid --package voltree")).context("no package id")?;
    let name = format!("voltree-{}", id.rsplit(['@', '#']).next().unwrap_or_default());
    let packed = target_dir().join(format!("package/{name}.crate"));
    run(command("tar -xzf").arg(packed).current_dir(away))?;
    install(away, "crate", &["--path", &name])
}

fn install(away: &Path, folder: &str, source: &[&str]) -> Result<()> {
    let mut install = command("cargo install --quiet --locked --target-dir build --root");
    run(install.arg(folder).args(source).current_dir(away))?;
    let mut voltree = std::process::Command::new(away.join(folder).join("bin/voltree"));
    voltree.args(["clock", "example:banks", "--json", "-"]).current_dir(away);
    let result: serde_json::Value =
        serde_json::from_str(&output(&mut voltree).context("the installed command failed")?)?;
    ensure!(result["limits_met"] == true, "the installed command missed its limits");
    eprintln!("Installed from the {folder} source, it built a tree that meets its limits.");
    Ok(())
}
