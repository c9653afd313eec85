use crate::api::Detail;
use crate::logic::ScaleResult;
use crate::logic::options::Options;
use crate::logic::tests::{example, problem};
use crate::logic::timing::Timer;
use crate::{Command, Input, Job, Outcome, run};

fn job(name: &str, size: u32, seed: u32, algo: &str) -> Job {
    Job::new(
        Command::Scale,
        Input::Example { example: name.to_owned(), size: Some(size), seed: Some(seed) },
    )
    .algo(algo)
}

fn detail(outcome: &Outcome) -> &ScaleResult {
    let Detail::Scale(result) = &outcome.detail else { panic!("not a scaling result") };
    result
}

fn saving_pct(job: &Job) -> f64 {
    let outcome = run(job).unwrap();
    assert!(outcome.limits_met, "{}", job.to_json());
    detail(&outcome).metrics.power_saving_pct
}

#[test]
fn obmvs_follows_its_papers_worked_example() {
    let outcome = run(&Job::new(Command::Scale, Input::example("obmvs")).algo("obmvs")).unwrap();
    let result = detail(&outcome);
    assert_eq!(
        result.supply_v.values().copied().collect::<Vec<_>>(),
        [4.0, 4.0, 4.0, 5.0, 5.0, 5.0, 5.0]
    );
    assert_eq!((result.metrics.power_saved_uw, result.metrics.delay_ns), (Some(27.0), 8.0));
    assert!((result.metrics.saving_bound_pct - 100.0 * 41.0 / 175.0).abs() < 1e-9);
}

#[test]
fn best_finds_the_optimum_of_small_circuits() {
    for (seed, costed, stretch) in
        [(1, false, 1.0), (2, false, 1.3), (3, true, 1.4), (4, true, 1.7), (5, false, 1.5)]
    {
        let netlist = example("random", 14, seed);
        let problem = problem(&netlist, &[5.0, 3.0], costed, stretch);
        let first = netlist.gates().start;
        let every = (0..1 << 14).map(|row| {
            (0..first + 14)
                .map(|net| u8::from(net >= first && row >> (net - first) & 1 == 1))
                .collect()
        });
        let optimum = problem.lowest_power(
            every.filter(|levels: &Vec<u8>| Timer::new(&problem, levels.clone()).is_on_time()),
        );
        let found = super::best::scale(&problem, 1, &mut super::Run::new(&Options::PLAIN, &mut ()));
        assert!((problem.power(&found) - problem.power(&optimum)).abs() < 1e-6, "seed {seed}");
    }
}

#[test]
fn every_method_meets_the_deadline_and_none_beats_best() {
    let inputs =
        [("random", 150, 1), ("random", 90, 2), ("multiplier", 5, 1), ("carry-skip", 8, 1)];
    for (index, (name, size, seed)) in inputs.into_iter().enumerate() {
        for (converters, false_paths) in
            [("free", false), ("costed", false), ("free", true), ("costed", true)]
        {
            let supplies = ["5,3", "5,4,3"][index % 2];
            let saving = |algo| {
                let job = job(name, size, seed, algo).set("supplies", supplies).set("effort", 0.1);
                saving_pct(&job.set("converters", converters).set("false_paths", false_paths))
            };
            let best = saving("best");
            let converter_free = (converters == "free" && supplies == "5,4,3").then_some("cfmv");
            for algo in ["cvs", "pcvs", "obmvs", "gecvs"].into_iter().chain(converter_free) {
                assert!(saving(algo) <= best + 1e-9, "{algo} on {name}");
            }
        }
    }
}

#[test]
fn the_two_orders_of_cvs_reach_one_cluster_by_different_routes() {
    let [load, slack] = ["load", "slack"].map(|order| {
        run(&job("random", 200, 1, "cvs").set("order", order).set("trace", true)).unwrap()
    });
    let route = |outcome: &Outcome| {
        detail(outcome).trace.iter().map(|step| step.nets.clone()).collect::<Vec<_>>()
    };
    assert!(detail(&load).supply_v == detail(&slack).supply_v && route(&load) != route(&slack));
    assert!(detail(&load).metrics.lowered_gates > 0 && detail(&load).metrics.converters == 0);
}

#[test]
fn a_trace_replays_to_the_result_and_does_not_change_it() {
    for algo in ["best", "cvs", "pcvs", "cfmv", "obmvs", "gecvs"] {
        let job = job("random", 60, 1, algo).set("supplies", "5,4,3").set("effort", 0.1);
        let (plain, traced) = (run(&job).unwrap(), run(&job.set("trace", true)).unwrap());
        let ScaleResult { trace, circuit, .. } = detail(&traced);
        let mut levels = vec![0; circuit.levels.len()];
        trace
            .iter()
            .flat_map(|step| &step.changes)
            .for_each(|&(gate, level)| levels[gate as usize] = level);
        assert!(
            trace.len() > 5 && levels == circuit.levels && levels == detail(&plain).circuit.levels,
            "{algo}"
        );
    }
    let worked =
        run(&Job::new(Command::Scale, Input::example("obmvs")).algo("obmvs").set("trace", true))
            .unwrap();
    let raised: Vec<&str> =
        detail(&worked).trace[2..4].iter().map(|step| &step.text[..15]).collect();
    assert_eq!(raised, ["G2 rises to 4 V", "G1 rises to 4 V"]);
}

#[test]
fn pcvs_gains_on_cvs_by_false_paths_alone() {
    let cvs = saving_pct(&job("carry-skip", 12, 1, "cvs"));
    let pcvs = run(&job("carry-skip", 12, 1, "pcvs")).unwrap();
    let metrics = &detail(&pcvs).metrics;
    assert!(pcvs.limits_met && metrics.longest_path_ns > metrics.deadline_ns);
    assert!(metrics.converters == 0 && metrics.power_saving_pct > cvs + 5.0);
    assert!(
        (saving_pct(&job("carry-skip", 12, 1, "pcvs").set("false_paths", false)) - cvs).abs()
            < 1e-9
    );
}

#[test]
fn converters_anywhere_and_false_paths_each_save_more() {
    let free = |algo| job("multiplier", 6, 1, algo).set("converters", "free");
    assert!(saving_pct(&free("gecvs")) > saving_pct(&free("cvs")) + 3.0);
    assert!(saving_pct(&free("best")) > saving_pct(&free("gecvs")));
    let adder = job("carry-skip", 12, 1, "best");
    assert!(saving_pct(&adder.clone().set("false_paths", true)) > saving_pct(&adder) + 5.0);
}

#[test]
fn cfmv_rises_one_safe_step_at_a_time() {
    for structure in ["p-type", "n-type", "two-way"] {
        let mut fewer_levels = 0.0;
        for levels in 2..=4 {
            let outcome = run(&job("random", 200, 1, "cfmv")
                .set("structure", structure)
                .set("levels", f64::from(levels)))
            .unwrap();
            let ScaleResult { circuit, metrics, operating, .. } = detail(&outcome);
            for (gate, pins) in circuit.pins.iter().enumerate() {
                let drivers = pins.iter().filter(|&&pin| pin >= circuit.sources);
                assert!(
                    drivers
                        .map(|&pin| circuit.levels[pin as usize].wrapping_sub(circuit.levels[gate]))
                        .all(|step| step <= 1)
                );
            }
            assert!(circuit.endpoints.iter().all(|&net| circuit.levels[net as usize] == 0));
            let [vdd_v, vss_v] = operating.rails_v.as_ref().unwrap()[1];
            assert_eq!(
                (vdd_v < 5.0 - 1e-9, vss_v > 0.0),
                (structure != "n-type", structure != "p-type")
            );
            assert!(
                outcome.limits_met
                    && metrics.converters == 0
                    && metrics.power_saving_pct >= fewer_levels
            );
            assert!(levels != 3 || metrics.power_saving_pct > fewer_levels);
            fewer_levels = metrics.power_saving_pct;
        }
    }
}

#[test]
fn impossible_settings_are_refused() {
    for (algo, key, value, cause) in [
        ("cfmv", "supplies", "5,3", "safe step"),
        ("cfmv", "supplies", "5,4.5,4,3.5,3", "two to four"),
        ("manual", "assignment", "nobody:3", "names no gate"),
        ("manual", "assignment", "n1:2", "names no supply"),
        ("cvs", "curve", "cvs,magic", "no method"),
    ] {
        assert!(
            run(&job("random", 20, 1, algo).set(key, value)).unwrap_err().problem.contains(cause),
            "{cause}"
        );
    }
}

#[test]
fn a_deadline_that_cannot_be_met_is_reported_as_missed() {
    for algo in ["best", "cvs", "pcvs", "cfmv", "obmvs", "gecvs"] {
        let outcome =
            run(&job("multiplier", 4, 1, algo).set("deadline_ns", 12.0).set("false_paths", true))
                .unwrap();
        assert!(
            !outcome.limits_met
                && outcome.notes.iter().any(|note| note.contains("later deadline_ns")),
            "{algo}"
        );
    }
}

#[test]
fn a_spent_budget_gives_a_safe_answer_and_says_so() {
    let outcome =
        run(&job("multiplier", 16, 1, "obmvs").set("converters", "free").set("effort", 0.01))
            .unwrap();
    let metrics = &detail(&outcome).metrics;
    assert!(outcome.limits_met && metrics.longest_path_ns <= metrics.deadline_ns + 1e-6);
    assert!(outcome.notes.iter().any(|note| note.contains("taken as true")));
}
