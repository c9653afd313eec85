//! Installing what a task lacks: each says so first, or prints the command where it may not.

use crate::shell::{command, find_program, output, root, run, target_dir};
use anyhow::{Context, Result, bail, ensure};
use std::fs;
use std::path::PathBuf;

/// Installs whichever of these Debian packages are missing.
pub fn debian_packages(packages: &[&str], purpose: &str) -> Result<()> {
    let missing: Vec<_> = packages.iter().copied().filter(|p| !has(p)).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let names = missing.join(" ");
    ensure!(
        find_program("apt-get").is_some(),
        "{purpose} needs {names}: install that with this system's package manager"
    );
    let install = format!("apt-get install -y --no-install-recommends {names}");
    let Some(as_root) = root_prefix() else {
        bail!("{purpose} needs {names}. Run:\n\n  sudo sh -c 'apt-get update && {install}'\n");
    };
    eprintln!("Installing {names} with apt-get, for {purpose}.");
    run(&mut command(&format!("{as_root} apt-get update -qq")))?;
    run(command(&format!("{as_root} {install} -qq")).env("DEBIAN_FRONTEND", "noninteractive"))
}

fn has(package: &str) -> bool {
    output(command("dpkg-query --show --showformat=${db:Status-Status}").arg(package))
        .is_some_and(|status| status == "installed")
}

fn root_prefix() -> Option<&'static str> {
    if output(&mut command("id -u")).is_some_and(|id| id == "0") {
        return Some("");
    }
    output(&mut command("sudo -n true")).map(|_| "sudo -n")
}

/// The first of `names` on the PATH, after installing `package` if there is none.
pub fn program(names: &[&str], package: &str, purpose: &str) -> Result<PathBuf> {
    let find = || names.iter().find_map(|name| find_program(name));
    if find().is_none() {
        debian_packages(&[package], purpose)?;
    }
    find().with_context(|| format!("{purpose} needs {package} on the PATH"))
}

/// The browser that `variable` names, or else one found or installed as by [`program`].
pub fn browser(variable: &str, names: &[&str], package: &str) -> Result<PathBuf> {
    match std::env::var_os(variable) {
        Some(path) => Ok(path.into()),
        None => program(names, package, "testing the page"),
    }
}

pub fn npm_packages() -> Result<()> {
    ensure!(
        find_program("npm").is_some(),
        "the page needs Node.js 20.19 or later, with npm: see https://nodejs.org"
    );
    let lock = fs::read(root().join("package-lock.json"))?;
    let installed_lock = root().join("node_modules/.installed-lock");
    if fs::read(&installed_lock).is_ok_and(|installed| installed == lock) {
        return Ok(());
    }
    eprintln!("Installing the page's npm packages into node_modules/.");
    run(&mut command("npm ci --no-audit --no-fund"))?;
    Ok(fs::write(installed_lock, lock)?)
}

/// Installs ngspice and the judges' Python modules, and returns a Python that has them.
pub fn judges() -> Result<PathBuf> {
    const MODULES: &str = "import numpy, pysat, scipy";
    let purpose = "the conformance run";
    program(&["ngspice"], "ngspice", purpose)?;
    program(&["sta"], "opensta", purpose)?;
    program(&["yosys"], "yosys", purpose)?;
    program(&["berkeley-abc"], "berkeley-abc", purpose)?;
    program(&["tclsh"], "tcl", purpose)?;
    let system = program(&["python3"], "python3", purpose)?;
    let environment = target_dir().join("judges");
    let own = environment.join("bin/python3");
    for python in [&system, &own] {
        if output(std::process::Command::new(python).args(["-c", MODULES])).is_some() {
            return Ok(python.clone());
        }
    }
    if output(command("python3 -c").arg("import ensurepip")).is_none() {
        debian_packages(&["python3-venv"], purpose)?;
    }
    eprintln!("Installing numpy, python-sat and scipy into target/judges, for {purpose}.");
    run(command("python3 -m venv").arg(&environment))?;
    let install = "-m pip install --quiet --disable-pip-version-check numpy python-sat scipy";
    run(std::process::Command::new(&own).args(install.split(' ')))?;
    Ok(own)
}
