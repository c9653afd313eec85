//! Speed and memory of voltage scaling, useful skew and the flow, against their targets.
//!
//! `VOLTREE_DATA=../shared/data cargo bench --bench logic`. Each time is one whole run, reading included.

use std::error::Error;
use std::path::PathBuf;
use std::time::Instant;

use voltree::{Command, File, Input, Job, run};

const ISCAS85: [&str; 10] =
    ["c432", "c499", "c880", "c1355", "c1908", "c2670", "c3540", "c5315", "c6288", "c7552"];

/// A method and its settings, and the most seconds that it may take on any ISCAS85 circuit.
const SCALING: [(&str, f64); 12] = [
    ("best", 2.0),
    ("best converters=free", 2.0),
    ("best false_paths=true", 20.0),
    ("best false_paths=true converters=free", 20.0),
    ("cvs", 20.0),
    ("pcvs", 20.0),
    ("cfmv", 20.0),
    ("cfmv levels=4", 20.0),
    ("obmvs", 20.0),
    ("obmvs converters=free", 20.0),
    ("obmvs converters=free supplies=5,4,3", 20.0),
    ("gecvs", 20.0),
];

struct Bench {
    data: PathBuf,
    missed: u32,
}

impl Bench {
    fn seconds(&self, command: Command, file: &str, method: &str) -> Result<f64, Box<dyn Error>> {
        let mut words = method.split(' ');
        let input = Input::file(file, &std::fs::read(self.data.join(file))?)?;
        let job = Job::new(command, input).algo(words.next().unwrap_or_default());
        let job = words
            .filter_map(|word| word.split_once('='))
            .fold(job, |job, (key, value)| job.set(key, value));
        let started = Instant::now();
        if !run(&job)?.limits_met {
            return Err(format!("{method} misses a limit on {file}").into());
        }
        Ok(started.elapsed().as_secs_f64())
    }

    /// `best` on a netlist of sky130 cells at two supplies: the seconds, and the number of cells.
    fn mapped(&self, design: &str) -> Result<(f64, f64), Box<dyn Error>> {
        let started = Instant::now();
        let mut job =
            Job::new(Command::Scale, Input::file(design, &std::fs::read(self.data.join(design))?)?);
        for supply in ["1v76", "1v44"] {
            let path =
                self.data.join(format!("pdk/sky130hd/sky130_fd_sc_hd__ss_n40C_{supply}.lib.gz"));
            // A name of its own keeps the last run's reading from being used again.
            job.attachments
                .push(File::decode(&format!("{supply} for {design}"), &std::fs::read(path)?)?);
        }
        let gates = run(&job)?.metric("gates").ok_or("no gates")?;
        Ok((started.elapsed().as_secs_f64(), gates))
    }

    fn report(&mut self, what: &str, value: f64, target: f64, unit: &str) {
        self.missed += u32::from(value > target);
        println!(
            "{what}: {value:.2} {unit}, target {target} {unit}, {}",
            if value > target { "MISSED" } else { "met" }
        );
    }
}

/// The most memory that this process has held, where Linux tells.
fn peak_mb() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes / 1024.0)
}

fn main() -> Result<(), Box<dyn Error>> {
    let data = PathBuf::from(std::env::var("VOLTREE_DATA").unwrap_or("../shared/data".into()));
    if !data.is_dir() {
        println!(
            "Nothing was run: set VOLTREE_DATA to the folder that holds iscas85/, iscas89/ and itc99/."
        );
        return Ok(());
    }
    let mut bench = Bench { data, missed: 0 };
    for (method, target_s) in SCALING {
        let mut slowest = (0.0, "");
        for circuit in ISCAS85 {
            let seconds =
                bench.seconds(Command::Scale, &format!("iscas85/{circuit}.bench"), method)?;
            slowest = if seconds > slowest.0 { (seconds, circuit) } else { slowest };
        }
        bench.report(&format!("{method}, slowest on {}", slowest.1), slowest.0, target_s, "s");
    }
    for method in ["cvs", "best"] {
        let seconds = bench.seconds(Command::Scale, "itc99/b18_opt.bench", method)?;
        bench.report(&format!("{method} on b18"), seconds, 60.0, "s");
    }
    let (large, small) =
        (bench.mapped("mapped/aes_sky130hd.v.gz")?, bench.mapped("mapped/gcd_sky130hd.v.gz")?);
    bench.report("best on aes_sky130hd, with its libraries", large.0, 10.0, "s");
    bench.report(
        "its time against that on gcd_sky130hd",
        large.0 / small.0,
        (large.1 / small.1).floor(),
        "times",
    );
    if let Some(peak_mb) = peak_mb() {
        bench.report("peak memory so far", peak_mb, 1000.0, "MB");
    }
    for (command, method, target_s) in
        [(Command::Schedule, "graph", 1.0), (Command::Flow, "whole-chip", 15.0)]
    {
        let seconds = bench.seconds(command, "iscas89/s38417.bench", method)?;
        bench.report(&format!("{method} on s38417"), seconds, target_s, "s");
    }
    if bench.missed > 0 {
        Err(format!("{} targets were missed", bench.missed).into())
    } else {
        Ok(())
    }
}
