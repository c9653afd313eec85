//! The spread of a buffer chain's delay, against ngspice's own Monte Carlo.

use anyhow::{Context, Result, ensure};

use super::{Suite, clock, metric, ngspice, number, sinks, worst_pct};

pub fn run(suite: &mut Suite) {
    suite.check("timing: Monte Carlo at 0.55 V", |suite| {
        chain(suite, "45nm-lp", 4000, "slew_ps=3000")
    });
    if suite.full {
        suite.check("timing: Monte Carlo at 0.7 V", |suite| {
            chain(suite, "45nm", 4000, "clock_vdd=0.7")
        });
    }
}

fn chain(suite: &Suite, tech: &str, length_um: u32, settings: &str) -> Result<String> {
    let (input, path) = (suite.scratch("chain.txt"), suite.scratch("chain.sp"));
    std::fs::write(&input, format!("1 0 0 0\n0 0\n{length_um} 0 60\n"))?;
    let settings =
        format!("{settings} samples=2000 vth_sigma_mv=10 supply_spread_pct=0 width_spread_pct=0");
    let result = clock(
        suite,
        &[&input, "--algo", "buffered-dme", "--tech", tech, "--spice", &path],
        &settings,
    )?;
    let buffers = metric(&result, "buffers")?;
    ensure!(buffers >= 3.0 && metric(&result, "sinks")? == 1.0, "it is no chain");
    let name = format!("rise_{}", sinks(&result).next().context("no sink")?.0);
    let deck = std::fs::read_to_string(&path)?;
    let vary = |line: &str| if line.starts_with('m') { " delvto={agauss(0, 0.01, 1)}" } else { "" };
    let (title, body) = deck.split_once('\n').context("no deck")?;
    let varied: String = body.lines().map(|line| format!("{line}{}\n", vary(line))).collect();
    let runs = if suite.full { 1000 } else { 200 };
    let run = |seed: u32| {
        let measured = ngspice::measure(suite, &format!("{title}\n.option seed={seed}\n{varied}"))?;
        Ok(1e12 * measured.get(&name).context("ngspice gave no latency")?)
    };
    let theirs: Vec<f64> = (1..=runs).map(run).collect::<Result<_>>()?;
    let mean = theirs.iter().sum::<f64>() / f64::from(runs);
    let sigma =
        (theirs.iter().map(|ps| (ps - mean).powi(2)).sum::<f64>() / f64::from(runs - 1)).sqrt();
    let ours = &result["variation"]["latency_ps"];
    let [mean_pct, sigma_pct] = [("mean", mean), ("sigma", sigma)]
        .map(|(key, theirs)| worst_pct([(number(&ours[key]), theirs)]));
    let figures = format!(
        "{buffers} buffers, {runs} runs of ngspice: σ {sigma:.1} ps, ours {sigma_pct:+.1} %; mean {mean_pct:+.1} %"
    );
    ensure!(sigma_pct.abs() <= 15.0 && mean_pct.abs() <= 2.0, "{figures}");
    Ok(figures)
}
