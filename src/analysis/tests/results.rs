use super::*;
use crate::api::sample_task::{self as task, Task};

#[test]
fn a_gate_saves_the_power_behind_it_by_its_activity() {
    let power = |activity: f64| {
        let (mut rig, _) = Rig::new("45nm", &[]).chain(&["gate_x4"], 100.0, 40.0);
        rig.problem.design.gates.push(Gate {
            name: "g".into(),
            at: Point::default(),
            activity,
            parent: None,
        });
        rig.network.buffers[0].gate = Some(0);
        rig.transient().power_uw
    };
    let (open, gated, shut) = (power(1.0), power(0.25), power(0.0));
    assert_near(
        gated.wire + gated.sink + gated.flip_flop,
        0.25 * (open.wire + open.sink + open.flip_flop),
        1e-9,
    );
    assert!(0.0 < shut.buffer && shut.buffer < gated.buffer && gated.buffer < open.buffer);
}

#[test]
fn a_conventional_flip_flop_loses_the_saving() {
    let power_uw = |supply_v: &str, flip_flop: &str| {
        let rig = Rig::new("45nm", &[("clock_vdd", supply_v), ("flip_flop", flip_flop)]);
        rig.chain(&["buf_x1"], 5.0, 1.0).0.quick().power_uw.total()
    };
    assert!(power_uw("0.65", "low-swing") < 0.65 * power_uw("1", "conventional"));
    assert!(power_uw("0.6", "conventional") > power_uw("1", "conventional"));
    assert_eq!(power_uw("0.65", "matched"), power_uw("0.65", "low-swing"));
}

#[test]
fn time_to_switch_outgrows_the_slew_as_the_swing_falls() {
    let shares = ["1", "0.7", "0.55", "0.5"].map(|supply_v| {
        let (rig, sink) =
            Rig::new("45nm", &[("clock_vdd", supply_v)]).chain(&["buf_x8"], 100.0, 80.0);
        [rig.quick(), rig.transient()].map(|timing| timing.tts_ps[sink] / timing.slew_ps[sink])
    });
    for [quick, transient] in &shares[..3] {
        assert_near(*quick, *transient, 0.15);
    }
    assert!(shares.is_sorted_by(|a, b| a[1] < b[1]) && shares[2][1] > 1.0);
    assert_eq!(shares[3], [f64::INFINITY; 2]);
}

#[test]
fn the_limits_hold_at_the_worst_corner() {
    let (rig, _) = Rig::new("45nm", &[("corners", "all"), ("timing", "transient")]).chain(
        &["buf_x4"; 3],
        100.0,
        40.0,
    );
    let [typical, slow, fast] =
        &Engine::Transient.time_all(&rig.problem, &rig.network).unwrap()[..]
    else {
        panic!()
    };
    assert!(fast.latest_ps < typical.earliest_ps && typical.latest_ps < slow.earliest_ps);
    let all = measure(&rig.problem, &rig.network).unwrap();
    assert_eq!(
        (all.max_slew_ps, all.clr_ps),
        (slow.max_slew_ps, slow.latest_ps - fast.earliest_ps)
    );
}

#[test]
fn what_does_not_work_is_a_missed_limit() {
    let (inverted, _) = Rig::new("45nm", &[]).chain(&["inv_x4"], 10.0, 5.0);
    assert_eq!(inverted.missed(), ["sinks on the inverted clock"]);
    let (faint, _) = Rig::new("45nm", &[("clock_vdd", "0.5")]).chain(&["buf_x4"], 10.0, 5.0);
    assert_eq!(faint.missed(), ["flip-flops that do not latch"]);
    let mut stuck = Rig::new("250nm", &[("timing", "transient")]);
    stuck.problem.clock_v = 0.7;
    let output = stuck.cell(NodeId(0), "buf_x4", 2.5);
    stuck.sink(output, 5.0);
    assert_eq!(stuck.missed(), ["cells that do not switch"]);
}

#[test]
fn a_network_that_is_no_clock_is_refused() {
    let problem = |change: fn(&mut Rig)| {
        let (mut rig, _) = Rig::new("45nm", &[]).chain(&["buf_x4", "buf_x4"], 10.0, 5.0);
        change(&mut rig);
        estimate(&rig.problem, &rig.network, &rig.problem.corners[0]).unwrap_err().problem
    };
    assert!(problem(|rig| rig.network.wires.truncate(1)).contains("does not reach"));
    assert!(problem(|rig| _ = rig.network.add_wire(NodeId(4), NodeId(1), 1.0)).contains("loop"));
    let both = |rig: &mut Rig| {
        let inverted = rig.cell(NodeId(2), "inv_x4", 1.0);
        rig.network.add_wire(inverted, NodeId(4), 1.0);
    };
    assert!(problem(both).contains("both"));
}

#[test]
fn samples_spread_as_the_cells_sigmas_say() {
    let set = [("samples", "400"), ("supply_spread_pct", "0"), ("width_spread_pct", "0")];
    let (rig, _) = Rig::new("45nm-lp", &set).chain(&["buf_x6"; 6], 300.0, 60.0);
    let samples = variation::Sampler::new(&rig.problem, &rig.network).samples(0..400).unwrap();
    let spread = variation::Spread::of(samples.iter().map(|sample| sample.latency_ps)).unwrap();
    let cell = rig.network.buffers[0].cell;
    let drive = rig.problem.tech.drive(cell, rig.problem.corners[0].bias(0.55, 0.55));
    let one_ps = drive.delay_sigma_ps.at(62.0, rig.quick().max_slew_ps);
    // A slow output delays the next cell about as much again, which the sum of variances leaves out.
    assert!((1.4..2.1).contains(&(spread.sigma / (one_ps * 6f64.sqrt()))), "{spread:?} {one_ps}");
    assert_near(spread.mean, rig.transient().arrival_ps[12], 0.04);
}

#[test]
fn workers_give_the_outcome_of_a_single_run() {
    let mut rig = mesh(4, [50.0, 80.0, 110.0, 140.0]);
    let sampled = Rig::new("45nm", &[("samples", "9")]);
    (rig.job, rig.problem) =
        (sampled.job, ClockProblem { design: rig.problem.design, ..sampled.problem });
    let mut shared = rig.outcome(false);
    let task = Task::read(&task::write(&shared).unwrap()).unwrap();
    for indices in [7..9, 0..1, 1..7] {
        task::merge(&mut shared, task.samples(indices).unwrap());
    }
    assert!(task::write(&shared).is_none() && shared.metric("skew_2sigma_ps") > Some(0.0));
    assert_eq!(shared.export("json"), rig.outcome(true).export("json"));
}

#[test]
fn local_skew_counts_only_near_pairs() {
    let mut rig = Rig::new("45nm", &[]);
    let spots: Vec<Point> = (0..200)
        .map(|i| Point::new(f64::from(i * 37 % 101), f64::from(i * 53 % 89) - 40.0))
        .collect();
    for &at in &spots {
        let node = rig.network.add_node(at, None);
        rig.sink(node, 1.0);
    }
    let arrival_ps: Vec<f64> =
        [0.0].into_iter().chain(spots.iter().map(|at| at.x * at.y)).collect();
    for distance_um in [3.0, 12.0, 500.0] {
        rig.problem.limits.local_distance_um = Some(distance_um);
        let pairs = spots.iter().flat_map(|a| spots.iter().map(move |b| (a, b)));
        let near = pairs.filter(|(a, b)| a.distance(**b) <= distance_um);
        let wanted_ps = near.map(|(a, b)| a.x * a.y - b.x * b.y).fold(0.0, f64::max);
        let mut found = local_skew::Neighbourhoods::new(&rig.problem, &rig.network).unwrap();
        assert_eq!(found.skew_ps(&arrival_ps), wanted_ps);
    }
}

#[test]
fn a_waveform_passes_its_middle_at_the_arrival() {
    let (rig, sink) =
        Rig::new("45nm", &[("timing", "transient")]).chain(&["buf_x4"; 2], 200.0, 20.0);
    let crate::api::Detail::Clock(result) = rig.outcome(true).detail else { panic!() };
    let [waveform] = &result.waveforms(&[sink as u32, 999]).unwrap()[..] else { panic!() };
    let node = &result.network.nodes[sink];
    for (points, arrival_ps) in
        [(&waveform.rising, node.arrival_ps), (&waveform.falling, node.fall_arrival_ps.unwrap())]
    {
        let after = points.partition_point(|point| point.0 < arrival_ps);
        let ((from_ps, from), (to_ps, to)) = (points[after - 1], points[after]);
        assert_near(from + (to - from) * (arrival_ps - from_ps) / (to_ps - from_ps), 0.5, 0.01);
    }
}
