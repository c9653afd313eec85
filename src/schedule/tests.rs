use super::ScheduleResult;
use super::constraints::Cause;
use super::examples::{examples, generate};
use super::gating::find_banks;
use super::graph::totals;
use crate::api::Detail;
use crate::logic::tests::fingerprint;
use crate::model::paths::PathKind;
use crate::{Command, Input, Job, Outcome, Tech, run};

fn example(name: &str, algo: &str) -> Job {
    Job::new(Command::Schedule, Input::example(name)).algo(algo)
}

fn file(text: &str) -> Job {
    Job::new(Command::Schedule, Input::file("input", text.as_bytes()).unwrap())
}

fn detail(outcome: &Outcome) -> &ScheduleResult {
    let Detail::Schedule(result) = &outcome.detail else { panic!("not a schedule") };
    result
}

fn period_ns(job: &Job) -> f64 {
    let outcome = run(job).unwrap();
    assert!(outcome.limits_met, "{:?}", outcome.limits);
    outcome.metric("period_ns").unwrap()
}

#[test]
fn lius_gate_loop_needs_a_period_of_11() {
    for algo in ["lp", "graph"] {
        assert!((period_ns(&example("gate-loop", algo)) - 11.0).abs() < 1e-9);
    }
    let outcome = run(&example("gate-loop", "graph")).unwrap();
    let causes: Vec<Cause> = detail(&outcome).cycle.iter().map(|edge| edge.cause).collect();
    assert!(
        causes.len() == 2
            && causes.contains(&Cause::EnableSetup)
            && causes.contains(&Cause::PropagationMin)
    );
}

#[test]
fn a_ring_runs_at_its_mean_delay() {
    let outcome = run(&example("ring", "graph")).unwrap();
    let result = detail(&outcome);
    assert_eq!((result.metrics.period_ns, result.metrics.zero_skew_period_ns), (10.0, Some(14.0)));
    assert_eq!(result.arrivals_ns(), [0.0, 4.0, 3.0]);
}

#[test]
fn lp_and_graph_agree_on_random_graphs() {
    for seed in 1..=60 {
        let input = Input::Example {
            example: "random-paths".to_owned(),
            size: Some(2 + seed),
            seed: Some(seed),
        };
        let [lp, graph] = ["lp", "graph"]
            .map(|algo| period_ns(&Job::new(Command::Schedule, input.clone()).algo(algo)));
        assert!((lp - graph).abs() < 1e-6, "seed {seed}: {lp} and {graph}");
    }
}

#[test]
fn infeasible_constraints_are_answered_with_their_cycle() {
    for algo in ["lp", "graph", "enable-slack"] {
        let outcome = run(&example("hold-loop", algo)).unwrap();
        let (periods, bound_ns) = totals(&detail(&outcome).cycle);
        assert!(!outcome.limits_met && periods == 0.0 && (bound_ns + 0.2).abs() < 1e-9);
        assert!(outcome.notes[0].contains("r1 → r2"), "{:?}", outcome.notes);
        let hurried = run(&example("ring", algo).set("period_ns", 9.5)).unwrap();
        assert!(
            !hurried.limits_met && hurried.notes[0].contains("needs 30.0000 ns in 3 × the period")
        );
    }
    assert!(!run(&file("a a -1 2").algo("lp")).unwrap().limits_met);
}

#[test]
fn enable_slack_is_the_best_of_all_whole_schedules() {
    let table = "data,a,b,3,8\ndata,b,c,2,5\ndata,c,a,4,6\nenable,a,g,1,6\nclock,g,b,1,7\nclock,g,c,1,4\nenable,c,h,2,5\nclock,h,a,1,9";
    let outcome = run(&file(table).algo("enable-slack").set("period_ns", 9.0)).unwrap();
    let result = detail(&outcome);
    let constraints: Vec<_> =
        result.graph.paths.iter().flat_map(|path| path.constraints()).collect();
    // Whole bounds make some best schedule whole.
    let schedules = (0..100_000)
        .map(|code: u32| [1, 10, 100, 1000, 10_000].map(|place| f64::from(code / place % 10)));
    let best = schedules
        .filter(|arrivals| constraints.iter().all(|edge| edge.slack_ns(arrivals, 9.0) >= 0.0))
        .map(|arrivals| {
            result
                .graph
                .of_kind(PathKind::Clock)
                .map(|path| arrivals[path.to] - arrivals[path.from])
                .sum::<f64>()
        })
        .fold(0.0, f64::max);
    assert!(
        outcome.limits_met && (result.metrics.enable_slack_ns.unwrap() - best / 3.0).abs() < 1e-9
    );
    assert!((result.metrics.zero_skew_enable_slack_ns.unwrap() - 10.0 / 3.0).abs() < 1e-9);
    assert!(result.metrics.enable_slack_gain_pct.unwrap() > 10.0);
}

#[test]
fn a_netlists_paths_are_its_shortest_and_longest() {
    let mut job =
        file("INPUT(i)\nOUTPUT(b)\na = DFF(i)\nb = DFF(z)\nx = NOT(a)\ny = NOT(x)\nz = AND(a, y)")
            .set("gating", false);
    job.tech = Some(Tech::Preset("unit".to_owned()));
    let outcome = run(&job).unwrap();
    let graph = &detail(&outcome).graph;
    let paths: Vec<_> = graph
        .paths
        .iter()
        .map(|path| (&*graph.names[path.from], &*graph.names[path.to], path.min_ns, path.max_ns))
        .collect();
    assert_eq!(paths, [("host", "a", 0.0, 0.0), ("b", "host", 0.0, 0.0), ("a", "b", 1.0, 3.0)]);
    assert_eq!(outcome.metric("period_ns"), Some(2.0));
}

#[test]
fn without_enables_only_early_flip_flops_are_gated_by_comparison() {
    let gated = |depth: usize| {
        let chain: String =
            (0..depth).map(|gate| format!("n{} = NOT(n{gate})\n", gate + 1)).collect();
        let mut job = file(&format!("INPUT(i)\nn0 = DFF(i)\nlate = DFF(n{depth})\n{chain}"));
        job.tech = Some(Tech::Preset("unit".to_owned()));
        run(&job).unwrap().metric("gated_registers")
    };
    // The comparison takes 3 ns, and the gate 2 ns.
    assert_eq!([gated(4), gated(5)], [Some(0.0), Some(1.0)]);
}

#[test]
fn gates_are_put_only_where_flip_flops_really_hold() {
    let mut text = generate("pipeline", Some(6), None).unwrap();
    // This one changes under one pattern in a million while its enable is off.
    let rare: Vec<String> = (0..20).map(|input| format!("rare{input}")).collect();
    text += &format!(
        "INPUT({0})\nslip = AND({0})\nheld = AND(keep1, sly)\nnext = OR(held, slip)\nsly = DFF(next)\n",
        rare.join(",")
    );
    let netlist = crate::read::netlist::read(&text).unwrap();
    let mut banks: Vec<_> = find_banks(&netlist, |_| true)
        .iter()
        .map(|bank| (netlist.name(bank.enables[0]), bank.flops.len()))
        .collect();
    banks.sort_unstable();
    assert_eq!(banks, [("load1", 6), ("load3", 6)]);
    let bits = (0..4).map(|bit| format!("INPUT(i{bit})\nq{bit} = DFF(d{bit})\nd{bit} = AND(run, m{bit})\nm{bit} = XOR(q{bit}, t{bit})\nt{bit} = AND(go, i{bit})\n"));
    let with_reset =
        crate::read::netlist::read(&format!("INPUT(run, go)\n{}", bits.collect::<String>()))
            .unwrap();
    let [bank] = &find_banks(&with_reset, |_| true)[..] else { panic!("not one bank") };
    assert_eq!(
        bank.enables.iter().map(|&net| with_reset.name(net)).collect::<Vec<_>>(),
        ["run", "go"]
    );
    assert!((bank.activity - 0.75).abs() < 0.05);
    let ungated = run(&example("pipeline", "graph").set("gating", false)).unwrap();
    assert_eq!(ungated.metric("clock_gates"), Some(0.0));
}

#[test]
fn tables_are_read_as_people_write_them() {
    for table in [
        "r1 r2 8 14\nr2 r1 4 7.5 # back",
        "Paths of my design\nTo;From;Max (ns);Min (ns)\nr2;r1;14;8\nr1;r2;7,5;4\n;;;",
        "launch\tcapture\tmin_ps\tmax_ps\tkind\nr1\tr2\t8000\t14000\tDATA\nr2\tr1\t4000\t7500",
        "\"r1\",\"r2\",8,14,data\ndata,r2,r1,4,7.5",
    ] {
        assert!((period_ns(&file(table)) - 10.75).abs() < 1e-9, "{table}");
    }
    for (text, line, cause) in [
        ("a b 1 2\na b 3 2", 2, "not a range"),
        ("a b 1 2\n\nb a 1", 3, "max is missing"),
        ("a,b,1,\"1,300\"", 1, "thousands or decimals"),
        ("from,to,min,max\na,b,1,1,300.5", 2, "5 values"),
        ("a,b,1,1,300.5", 1, "the kind is"),
        ("a b 1 2\nb a 1 nan", 2, "not a number"),
        ("# paths", 1, "neither a table of paths"),
    ] {
        let error = run(&file(text)).unwrap_err();
        assert!(error.problem.contains(cause) && error.line == Some(line), "{error}");
    }
    assert!(run(&file("INPUT(a)\nOUTPUT(a)")).unwrap_err().problem.contains("no flip-flop"));
}

#[test]
fn examples_stay_the_same_and_export() {
    let prints: Vec<u32> = examples()
        .iter()
        .map(|example| fingerprint(&generate(example.name, None, None).unwrap()))
        .collect();
    for name in examples().iter().map(|example| example.name) {
        let outcome = run(&example(name, "graph")).unwrap();
        assert_eq!(
            outcome.export("csv").unwrap().lines().count(),
            1 + detail(&outcome).arrival_ns.len()
        );
        assert!(outcome.export("svg").unwrap().contains("Clock arrivals"));
    }
    assert_eq!(prints, [376041159, 2973391732, 4143134141, 411719827, 1533739193]);
}
