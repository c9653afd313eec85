use crate::api::Detail;
use crate::{Command, Input, Job, Outcome, run};

fn example(name: &str, size: u32) -> Job {
    let input = Input::Example { example: name.into(), size: Some(size), seed: None };
    Job::new(Command::Clock, input).algo("best")
}

fn met(job: &Job) -> Outcome {
    let outcome = run(job).unwrap();
    assert!(outcome.limits_met, "{:?}", outcome.limits);
    outcome
}

fn metric(outcome: &Outcome, name: &str) -> f64 {
    outcome.metric(name).unwrap()
}

/// An input in the contest's format: a grid of sinks round a blockage too wide to drive across.
fn contest(side: u32) -> Job {
    let places = (0..side * side).map(|i| {
        (i % side * 900_000 + i * 7919 % 300_000, i / side * 900_000 + i * 104_729 % 300_000)
    });
    let blocked = |&(x, y): &(u32, u32)| (1_400_000..=4_400_000).contains(&x) && y <= 3_400_000;
    let sinks: Vec<String> = places
        .filter(|at| !blocked(at))
        .zip(1..)
        .map(|((x, y), id)| format!("{id} {x} {y} 35\n"))
        .collect();
    let text = format!(
        "0 0 {0} {0}\nsource 0 0 0 0\nnum sink {1}\n{2}num wirelib 2\n0 0.0001 0.0002\n1 0.0003 0.00016\n\
         num buflib 2\n0 big 1 35 80 61.2\n1 small 1 4.2 6.1 440\nsimulation vdd 1 1.2\n\
         limit slew 100\nlimit cap 36000\nnum blockage 1\n1400000 0 4400000 3400000\n",
        side * 900_000,
        sinks.len(),
        sinks.concat()
    );
    Job::new(Command::Clock, Input::file("grid", text.as_bytes()).unwrap()).algo("best")
}

#[test]
fn it_draws_less_than_slects_even_at_the_same_supply() {
    let job = example("flip-flops", 600).set("clock_vdd", 1.0).set("timing", "transient");
    let (ours, theirs) = (met(&job), met(&job.clone().algo("slects")));
    assert!(metric(&ours, "network_power_uw") < 0.88 * metric(&theirs, "network_power_uw"));
    assert!(metric(&ours, "wirelength_um") < 0.8 * metric(&theirs, "wirelength_um"));
}

#[test]
fn it_lowers_the_supply_only_as_far_as_the_flip_flops_gain() {
    let supply_v = |job: Job| {
        let Detail::Clock(result) = met(&job).detail else { panic!() };
        result.operating.clock_v
    };
    let job = example("flip-flops", 100);
    let usual_v = supply_v(job.clone());
    assert!(usual_v < 0.75);
    assert!(supply_v(job.clone().set("flip_flop", "conventional")) > usual_v);
    assert!(supply_v(job.clone().set("frequency_mhz", 2500.0)) > usual_v);
    assert_eq!(supply_v(job.set("clock_vdd", 0.9)), 0.9);
}

#[test]
fn it_honours_fan_out_gates_and_delay_targets() {
    assert!(
        metric(&met(&example("flip-flops", 300).set("max_fanout", 12.0)), "max_fanout") <= 12.0
    );
    let Detail::Clock(gated) = met(&example("gated", 300)).detail else { panic!() };
    let mut gates: Vec<u32> =
        gated.network.buffers.iter().filter_map(|buffer| buffer.gate).collect();
    gates.sort_unstable();
    assert!(!gates.is_empty() && gates.into_iter().eq(0..gated.design.gates.len() as u32));
    let rows =
        (0..120).map(|i| format!("s{i},{},{},{}\n", i * 37 % 300, i * 91 % 290, i % 3 * 120));
    let table = "name,x,y,delay\n".to_owned() + &rows.collect::<String>();
    let job = Job::new(Command::Clock, Input::file("targets.csv", table.as_bytes()).unwrap())
        .algo("best");
    let Detail::Clock(result) = met(&job).detail else { panic!() };
    let arrivals =
        result.design.sinks.iter().map(|sink| result.network.nodes[sink.node as usize].arrival_ps);
    let (early_ps, late_ps) =
        arrivals.fold((f64::MAX, f64::MIN), |(a, b), ps| (a.min(ps), b.max(ps)));
    assert!(late_ps - early_ps > 190.0);
}

#[test]
fn the_least_range_goes_round_a_blockage_and_survives_export() {
    let job = contest(7).set("objective", "clr").set("effort", 0.1);
    let (ours, plain) =
        (met(&job), run(&contest(7).algo("buffered-dme").set("timing", "transient")).unwrap());
    assert!(metric(&ours, "clr_ps") < 0.5 * metric(&plain, "clr_ps"));
    let mut again = job.clone();
    again
        .attachments
        .push(crate::File::decode("solution", ours.export("ispd").unwrap().as_bytes()).unwrap());
    let again = met(&again);
    assert!((metric(&again, "cap_ff") / metric(&ours, "cap_ff") - 1.0).abs() < 1e-4);
    assert!((metric(&again, "clr_ps") - metric(&ours, "clr_ps")).abs() < 1.5);
}

#[test]
fn tiny_and_hopeless_jobs_end_with_a_tree() {
    for table in ["5 5\n", "0 0\n0 0\n0 0\n", "0 0\n900 0\n", "0 0\n1 1\n2 2\n-40000 7\n"] {
        for (key, value) in
            [("objective", "clr"), ("objective", "power"), ("skew_ps", "0"), ("slew_ps", "2")]
        {
            let input = Input::file("few.txt", table.as_bytes()).unwrap();
            let outcome = run(&Job::new(Command::Clock, input)
                .algo("best")
                .set(key, value)
                .set("effort", 0.1));
            assert_eq!(
                metric(&outcome.unwrap(), "sinks"),
                table.lines().count() as f64,
                "{table} {key}"
            );
        }
    }
}
