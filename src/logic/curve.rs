//! Saving against deadline, for several methods (Jou and Chou's Fig. 6).

use super::analysis::proved_delay_ns;
use super::netlist::Netlist;
use super::problem::TOLERANCE_NS;
use super::result::Series;
use super::scale::{Run, assign};
use super::setup::Setup;
use super::timing::Timer;
use crate::error::Result;
use crate::job::{Job, Observer, Settings};

const SECTIONS: u32 = 10;

/// Runs each of `methods` with the job's other settings, at deadlines across `range_ns`.
pub(super) fn trace(
    job: &Job,
    netlist: &Netlist,
    methods: &str,
    range_ns: [f64; 2],
    observer: &mut dyn Observer,
) -> Result<Vec<Series>> {
    let mut curve: Vec<Series> = Vec::new();
    let mut job = job.clone();
    for name in methods.split(',').map(str::trim).filter(|name| !name.is_empty()) {
        if curve.iter().any(|series| series.method == name) {
            continue;
        }
        job = job.algo(name);
        let mut series =
            Series { method: name.to_owned(), deadline_ns: Vec::new(), saving_pct: Vec::new() };
        for section in 0..=SECTIONS {
            let fraction = f64::from(section) / f64::from(SECTIONS);
            observer.progress(&format!("Curve of {name}"), fraction);
            let deadline_ns = (range_ns[0] + fraction * (range_ns[1] - range_ns[0])).max(0.001);
            job = job.set("deadline_ns", deadline_ns);
            let settings = Settings::of(&job)?;
            let setup = Setup::new(&job, &settings, netlist)?;
            let levels = assign(&setup.problem, &settings, &mut Run::new(&settings, &mut ()))?;
            let timer = Timer::new(&setup.problem, levels);
            if proved_delay_ns(&setup, &timer, &settings) <= deadline_ns + 2.0 * TOLERANCE_NS {
                series.deadline_ns.push(deadline_ns);
                series.saving_pct.push(setup.saving_pct(setup.problem.power(&timer.levels)));
            }
        }
        curve.push(series);
    }
    Ok(curve)
}
