use super::FlowResult;
use super::place::Placement;
use super::result::State;
use crate::api::Detail;
use crate::logic::tests::example;
use crate::{Command, File, Input, Job, Outcome, run};

const STEPS: [&str; 4] = ["gating", "low_swing", "logic_scaling", "useful_skew"];

fn job() -> Job {
    let input = Input::Example { example: "pipeline".to_owned(), size: Some(32), seed: None };
    Job::new(Command::Flow, input).set("effort", 0.2)
}

fn detail(outcome: &Outcome) -> &FlowResult {
    let Detail::Flow(result) = &outcome.detail else { panic!("not a flow result") };
    result
}

#[test]
fn the_steps_together_beat_either_half_alone_at_the_original_period() {
    let outcome = run(&job()).unwrap();
    let FlowResult { metrics, steps, .. } = detail(&outcome);
    assert!(outcome.limits_met && metrics.period_ns == metrics.original_period_ns);
    assert!(metrics.power_uw < metrics.clock_alone_uw.min(metrics.logic_alone_uw));
    assert!(steps[..3].iter().all(|step| step.state == State::Kept && step.saved_uw > 0.0));
    let saved_uw: f64 = steps.iter().map(|step| step.saved_uw).sum();
    assert!((metrics.original_power_uw - saved_uw - metrics.power_uw).abs() < 1e-6);
    assert!(outcome.notes.iter().any(|note| note.contains("quick connectivity-driven")));
    assert!(outcome.export("svg").unwrap().contains("Power saved by each step"));
    assert_eq!(outcome.export("csv").unwrap().lines().count(), 1 + metrics.gates as usize);
}

#[test]
fn each_step_can_be_switched_off() {
    for (index, key) in STEPS.into_iter().enumerate() {
        let outcome = run(&job().set(key, false)).unwrap();
        let FlowResult { metrics, steps, .. } = detail(&outcome);
        assert!(
            outcome.limits_met && steps[index].state == State::Off && steps[index].saved_uw == 0.0
        );
        let absent = [metrics.clock_gates == 0, metrics.clock_v == 1.0, metrics.lowered_gates == 0];
        assert_eq!(absent, [0, 1, 2].map(|step| step == index), "without {key}");
    }
    let bare = run(&STEPS.into_iter().fold(job(), |job, key| job.set(key, false))).unwrap();
    assert_eq!(bare.metric("power_saving_pct"), Some(0.0));
}

#[test]
fn the_tree_delivers_a_schedule_that_zero_skew_cannot_match() {
    let original_ns = run(&job()).unwrap().metric("original_period_ns").unwrap();
    let hurried = job().set("period_ns", original_ns - 0.05);
    let unskewed = run(&hurried.clone().set("useful_skew", false)).unwrap();
    assert!(!unskewed.limits_met && unskewed.metric("setup_slack_ps").unwrap() < -10.0);
    let skewed = run(&hurried).unwrap();
    assert!(skewed.limits_met && skewed.metric("skew_ps").unwrap() > 30.0);
}

#[test]
fn hold_is_checked_against_the_arrivals_that_the_tree_really_has() {
    let stages: String =
        (0..600).map(|stage| format!("q{} = DFF(q{stage})\n", stage + 1)).collect();
    let input = Input::file("shift.bench", format!("INPUT(q0)\nOUTPUT(q600)\n{stages}").as_bytes())
        .unwrap();
    let outcome = run(&Job::new(Command::Flow, input).set("period_ns", 2.0)).unwrap();
    let mut stages: Vec<_> = detail(&outcome).clocked[1..].iter().collect();
    stages.sort_by_key(|stage| stage.name[1..].parse::<u32>().unwrap());
    for pair in stages.windows(2) {
        // Nothing but the launching flip-flop and its load stands between the two.
        let launch_ps =
            pair[0].clock_to_q_ps + f64::from(detail(&outcome).load_delay_ps[&pair[0].name]);
        let slack_ps = pair[0].arrival_ps + 0.6 * launch_ps - pair[1].arrival_ps - pair[1].hold_ps;
        assert!((pair[1].hold_slack_ps.unwrap() - slack_ps).abs() < 1e-3);
    }
}

#[test]
fn the_quick_placement_keeps_wires_short_and_cells_on_the_die() {
    let netlist = example("random", 2_500, 1);
    let placement = Placement::new(&netlist, &vec![None; netlist.net_count()], None, 1);
    let mean_um = netlist.gates().map(|net| placement.wire_um(net)).sum::<f64>() / 2_500.0;
    // Two cells placed at random are two thirds of the side apart.
    assert!(
        mean_um < 0.15 * placement.die.width(),
        "{mean_um} µm on a die of {}",
        placement.die.width()
    );
    assert!(netlist.gates().all(|gate| placement.die.contains(placement.at[gate])));
}

#[test]
fn the_smallest_circuits_run_and_the_wrong_ones_are_refused() {
    let file =
        |text: &str| Job::new(Command::Flow, Input::file("tiny.bench", text.as_bytes()).unwrap());
    for text in [
        "INPUT(d)\nq = DFF(d)",
        "OUTPUT(q)\nq = DFF(d)\nd = NOT(q)",
        "OUTPUT(q)\none = vdd\nd = NOT(one)\nq = DFF(d)",
    ] {
        assert!(run(&file(text)).unwrap().limits_met, "{text}");
    }
    assert!(run(&file("INPUT(a)\nOUTPUT(a)")).unwrap_err().problem.contains("no flip-flop"));
}

#[test]
fn a_def_places_the_netlist() {
    let netlist = "INPUT(i)\nOUTPUT(y)\nq[0] = DFF(x)\nr = DFF(q[0])\nx = NAND(i, r)\nloose = NOT(x)\ny = NOT(loose)";
    let def = r"VERSION 5.8 ;
DESIGN tiny ;
UNITS DISTANCE MICRONS 1000 ;
DIEAREA ( 0 0 ) ( 90000 60000 ) ;
COMPONENTS 4 ;
- u1 DFF_X1 + PLACED ( 10000 20000 ) N ;
- r DFF_X1 + FIXED ( 80000 20000 ) N ;
- u2 NAND2_X1 + PLACED ( 30000 50000 ) N ;
- y INV_X1 + PLACED ( 50000 50000 ) N ;
END COMPONENTS
NETS 2 ;
- q\[0\] ( r D ) ( u1 Q ) ;
- x ( u1 D ) ( u2 ZN ) ;
END NETS
END DESIGN";
    let with_def = |netlist: &str| {
        let mut job =
            Job::new(Command::Flow, Input::file("tiny.bench", netlist.as_bytes()).unwrap());
        job.attachments.push(File::decode("tiny.def", def.as_bytes()).unwrap());
        run(&job)
    };
    let outcome = with_def(netlist).unwrap();
    let FlowResult { placement, gates, clock, .. } = detail(&outcome);
    assert!(placement == "tiny.def" && outcome.notes[0].contains("does not place 1 cells"));
    assert_eq!([gates.x_um[0], gates.y_um[0], gates.x_um[2]], [30.0, 50.0, 50.0]);
    assert!((30.0..50.0).contains(&gates.x_um[1]));
    let flop =
        clock.network.nodes.iter().find(|node| node.sink.as_deref() == Some("q[0]")).unwrap();
    assert_eq!((flop.x_um, flop.y_um), (10.0, 20.0));
    assert!(with_def("INPUT(a)\nb = DFF(a)").unwrap_err().problem.contains("places only 0"));
}
