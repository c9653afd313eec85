use super::transient::{Memory, Simulator};
use super::variation::task::{self, Task};
use super::*;
use crate::clock::design::{Gate, Sink};
use crate::clock::network::NodeId;
use crate::geometry::Point;
use crate::job::{Command, Input, Job, Observer, Outcome, Settings, Tech};

/// A network built by hand, and its setup.
struct Rig {
    setup: Setup,
    network: Network,
}

impl Rig {
    fn new(tech: &str, set: &[(&str, &str)]) -> Self {
        let mut job = Job::new(Command::Clock, Input::example("teaching")).algo("greedy-dme");
        job = set.iter().fold(job, |job, (key, value)| job.set(key, *value));
        job.tech = Some(Tech::Preset(tech.into()));
        let setup = Setup::new(&job, &Settings::of(&job).unwrap(), Default::default()).unwrap();
        let mut network = Network::default();
        network.add_node(Point::default(), None);
        Self { setup, network }
    }

    fn cell(&mut self, from: NodeId, name: &str, supply_v: f64) -> NodeId {
        self.network.add_buffers(from, self.setup.tech.cell_named(name).unwrap(), supply_v, 1)
    }

    fn wire(&mut self, from: NodeId, length_um: f64) -> NodeId {
        let to = self.network.add_node(self.network.at(from), None);
        self.network.add_wire(from, to, length_um);
        to
    }

    fn sink(&mut self, node: NodeId, cap_ff: f64) -> usize {
        self.network.nodes[node.index()].sink = Some(self.setup.design.sinks.len() as u32);
        self.setup.design.sinks.push(Sink {
            name: format!("s{}", node.0),
            cap_ff,
            ..Sink::default()
        });
        node.index()
    }

    /// Cells in a row at the clock supply, each with a wire after it.
    fn chain(mut self, cells: &[&str], length_um: f64, cap_ff: f64) -> (Self, usize) {
        let end = cells.iter().fold(NodeId(0), |from, name| {
            let output = self.cell(from, name, self.setup.clock_v);
            self.wire(output, length_um)
        });
        let sink = self.sink(end, cap_ff);
        (self, sink)
    }

    fn quick(&self) -> Timing {
        estimate(&self.setup, &self.network, &self.setup.conditions[0]).unwrap()
    }

    fn transient(&self) -> Timing {
        simulate(&self.setup, &self.network, &self.setup.conditions[0]).unwrap()
    }

    fn outcome(&self, observer: &mut dyn Observer) -> Outcome {
        let report = report(self.setup.clone(), self.network.clone(), observer).unwrap();
        Outcome::new(&self.setup.job, &self.setup.settings, report)
    }

    fn missed(&self) -> Vec<String> {
        self.outcome(&mut ())
            .limits
            .into_iter()
            .filter(|limit| !limit.met)
            .map(|limit| limit.name)
            .collect()
    }
}

#[track_caller]
fn assert_near(found: f64, wanted: f64, share: f64) {
    assert!((found / wanted - 1.0).abs() <= share, "{found} is not within {share} of {wanted}");
}

#[test]
fn a_long_line_gives_the_textbook_step_response() {
    // 10 kΩ and 500 fF, spread out: half-way at 0.379 RC, and 0.90 RC from 10 to 90 %.
    let mut rig = Rig::new("45nm", &[]);
    let end = rig.wire(NodeId(0), 5000.0);
    let sink = rig.sink(end, 0.0);
    assert_near(rig.quick().arrival_ps[sink], 2500.0, 1e-12);
    let timing = rig.transient();
    assert_near(timing.arrival_ps[sink], 0.379 * 5000.0, 0.01);
    assert_near(timing.slew_ps[sink], 0.901 * 5000.0, 0.02);
}

#[test]
fn a_loop_of_two_equal_wires_is_one_wire_twice_as_wide() {
    let (mut looped, sink) = Rig::new("45nm", &[]).chain(&["buf_x8"], 400.0, 30.0);
    looped.network.add_wire(NodeId(1), NodeId(sink as u32), 400.0);
    let (mut wide, _) = Rig::new("45nm", &[]).chain(&["buf_x8"], 400.0, 30.0);
    wide.setup.tech.wires[0].ohm_per_um /= 2.0;
    wide.setup.tech.wires[0].ff_per_um *= 2.0;
    assert_near(looped.quick().arrival_ps[sink], wide.quick().arrival_ps[sink], 1e-9);
    assert_near(looped.transient().arrival_ps[sink], wide.transient().arrival_ps[sink], 1e-6);
}

/// A square mesh with a sink at each crossing, and a driver at each corner.
fn mesh(side: u32, delays_um: [f64; 4]) -> Rig {
    let mut rig = Rig::new("45nm", &[]);
    let root = rig.cell(NodeId(0), "buf_x16", 1.0);
    let nodes: Vec<NodeId> =
        (0..side * side).map(|_| rig.network.add_node(Point::default(), None)).collect();
    for (index, &node) in nodes.iter().enumerate() {
        rig.sink(node, 2.0);
        let right = nodes.get(index + 1).filter(|_| !(index as u32 + 1).is_multiple_of(side));
        for &other in right.into_iter().chain(nodes.get(index + side as usize)) {
            rig.network.add_wire(node, other, 10.0);
        }
    }
    for (corner, length_um) in
        [0, side - 1, side * (side - 1), side * side - 1].into_iter().zip(delays_um)
    {
        let input = rig.wire(root, length_um);
        rig.cell(input, "buf_x8", 1.0);
        let output = rig.network.buffers.last().unwrap().to;
        rig.network.add_wire(output, nodes[corner as usize], 0.0);
    }
    rig
}

#[test]
fn a_mesh_shares_its_load_and_evens_out_its_drivers() {
    let even = mesh(12, [100.0; 4]);
    for timing in [even.quick(), even.transient()] {
        let outputs: Vec<f64> =
            even.network.buffers[1..].iter().map(|at| timing.arrival_ps[at.to.index()]).collect();
        outputs.iter().for_each(|&ps| assert_near(ps, outputs[0], 1e-4));
    }
    assert_near(even.quick().latest_ps, even.transient().latest_ps, 0.15);
    let uneven = mesh(12, [100.0, 100.0, 100.0, 500.0]);
    for timing in [uneven.quick(), uneven.transient()] {
        let input_ps = |bank: usize| timing.arrival_ps[uneven.network.buffers[bank].from.index()];
        assert!(
            timing.skew_ps > even.quick().skew_ps
                && timing.skew_ps < 0.5 * (input_ps(4) - input_ps(1))
        );
    }
}

#[test]
fn two_cells_in_parallel_are_one_of_twice_the_size() {
    let (mut pair, sink) = Rig::new("45nm", &[]).chain(&["buf_x4", "buf_x4"], 100.0, 60.0);
    pair.network.buffers.push(pair.network.buffers[1]);
    let (single, _) = Rig::new("45nm", &[]).chain(&["buf_x4", "buf_x8"], 100.0, 60.0);
    for (pair, single) in [(pair.quick(), single.quick()), (pair.transient(), single.transient())] {
        assert_near(pair.arrival_ps[sink], single.arrival_ps[sink], 1e-5);
        assert_near(pair.power_uw.total(), single.power_uw.total(), 1e-4);
    }
}

/// The estimate is fitted to ngspice runs of whole cells and the solver uses only transistor
/// tables, so each checks the other.
#[test]
fn the_engines_agree_on_every_kind_of_cell_in_every_preset() {
    for info in crate::tech::presets() {
        let tech = crate::tech::presets::preset(info.name).unwrap();
        for cell in tech
            .cells
            .iter()
            .filter(|cell| cell.size == 4.0 && cell.role != crate::tech::Role::SwingBuffer)
        {
            for corners in ["typical", "slow", "fast"] {
                let mut rig = Rig::new(info.name, &[("corners", corners)]);
                rig.setup.source_slew_ps = 0.7 * tech.slew_ps;
                let bias = rig.setup.conditions[0].bias(tech.nominal_v, tech.nominal_v);
                let drive = tech.drive(tech.cell_named(&cell.name).unwrap(), bias);
                let cap_ff = 0.6 * tech.slew_ps / drive.slew_ps.per_ff;
                let (rig, sink) = rig.chain(&[&cell.name], 0.0, cap_ff);
                if cell.role.converts() && cell.role != crate::tech::Role::LevelShifter {
                    continue;
                }
                let (quick, transient) = (rig.quick(), rig.transient());
                let mean_ps = (transient.arrival_ps[sink]
                    + transient.falling.as_ref().unwrap().arrival_ps[sink])
                    / 2.0;
                let ratios = [
                    mean_ps / quick.arrival_ps[sink],
                    transient.max_slew_ps / quick.max_slew_ps,
                    transient.power_uw.network() / quick.power_uw.network(),
                ];
                let close = ratios.iter().all(|ratio| (ratio - 1.0).abs() < 0.12);
                assert!(close, "{} {} {corners}: {ratios:?}", info.name, cell.name);
            }
        }
    }
}

#[test]
fn a_shifter_restores_the_swing_that_a_plain_buffer_leaks_on() {
    let static_uw = |cell: &str| {
        let mut rig = Rig::new("45nm", &[("clock_vdd", "0.6")]);
        let low = rig.cell(NodeId(0), "buf_x2", 0.6);
        let high = rig.cell(low, cell, 1.0);
        let sink = rig.sink(high, 10.0);
        let timing = rig.transient();
        assert_eq!((timing.swing_v[low.index()], timing.swing_v[sink]), (0.6, 1.0));
        assert_eq!(timing.power_uw.converter > 0.0, cell.starts_with("shift"));
        timing.static_uw
    };
    assert!(
        static_uw("buf_x2") > 20.0 * static_uw("shift_cross_x2").max(static_uw("shift_liu_x2"))
    );
}

#[test]
fn a_reduced_swing_stays_off_the_rails_and_is_restored() {
    let cells = ["rs_driver_x8", "rs_buffer_x8", "rs_receiver_x2"];
    let (rig, sink) = Rig::new("250nm", &[]).chain(&cells, 1000.0, 20.0);
    let simulator =
        Simulator::new(&rig.setup, &rig.network, &rig.setup.conditions[0], Memory::default())
            .unwrap();
    for [low_v, high_v] in &simulator.levels_v()[1..3] {
        assert!((0.4..0.8).contains(low_v) && (1.7..2.1).contains(high_v), "{low_v} to {high_v}");
    }
    assert_eq!(rig.transient().swing_v[sink], 2.5);
    assert_near(rig.quick().arrival_ps[sink], rig.transient().arrival_ps[sink], 0.15);
}

#[test]
fn a_gate_saves_the_power_behind_it_by_its_activity() {
    let power = |activity: f64| {
        let (mut rig, _) = Rig::new("45nm", &[]).chain(&["gate_x4"], 100.0, 40.0);
        rig.setup.design.gates.push(Gate {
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
    let [typical, slow, fast] = &Engine::Transient.time_all(&rig.setup, &rig.network).unwrap()[..]
    else {
        panic!()
    };
    assert!(fast.latest_ps < typical.earliest_ps && typical.latest_ps < slow.earliest_ps);
    let all = measure(&rig.setup, &rig.network).unwrap();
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
    stuck.setup.clock_v = 0.7;
    let output = stuck.cell(NodeId(0), "buf_x4", 2.5);
    stuck.sink(output, 5.0);
    assert_eq!(stuck.missed(), ["cells that do not switch"]);
}

#[test]
fn a_network_that_is_no_clock_is_refused() {
    let problem = |change: fn(&mut Rig)| {
        let (mut rig, _) = Rig::new("45nm", &[]).chain(&["buf_x4", "buf_x4"], 10.0, 5.0);
        change(&mut rig);
        estimate(&rig.setup, &rig.network, &rig.setup.conditions[0]).unwrap_err().problem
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
    let mut sampler = variation::Sampler::new(&rig.setup, &rig.network).unwrap();
    let spread =
        variation::Spread::of((0..400).map(|index| sampler.sample(index).latency_ps)).unwrap();
    let cell = rig.network.buffers[0].cell;
    let drive = rig.setup.tech.drive(cell, rig.setup.conditions[0].bias(0.55, 0.55));
    let one_ps = drive.delay_sigma_ps.at(62.0, rig.quick().max_slew_ps);
    // A slow output also delays the next cell, which the sum of variances leaves out.
    assert!((1.0..1.7).contains(&(spread.sigma / (one_ps * 6f64.sqrt()))), "{spread:?} {one_ps}");
    assert_near(spread.mean, rig.transient().arrival_ps[12], 0.04);
}

#[test]
fn workers_give_the_outcome_of_a_single_run() {
    struct Pool;
    impl Observer for Pool {
        fn draws_samples(&mut self) -> bool {
            true
        }
    }
    let mut rig = mesh(4, [50.0, 80.0, 110.0, 140.0]);
    rig.setup = Setup { design: rig.setup.design, ..Rig::new("45nm", &[("samples", "9")]).setup };
    let mut shared = rig.outcome(&mut Pool);
    let task = Task::read(&task::write(&shared).unwrap()).unwrap();
    for indices in [7..9, 0..1, 1..7] {
        task::merge(&mut shared, task.samples(indices).unwrap());
    }
    assert!(task::write(&shared).is_none() && shared.metric("skew_2sigma_ps") > Some(0.0));
    assert_eq!(shared.export("json"), rig.outcome(&mut ()).export("json"));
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
        rig.setup.limits.local_distance_um = Some(distance_um);
        let pairs = spots.iter().flat_map(|a| spots.iter().map(move |b| (a, b)));
        let near = pairs.filter(|(a, b)| a.distance(**b) <= distance_um);
        let wanted_ps = near.map(|(a, b)| a.x * a.y - b.x * b.y).fold(0.0, f64::max);
        let mut found = local_skew::Neighbourhoods::new(&rig.setup, &rig.network).unwrap();
        assert_eq!(found.skew_ps(&arrival_ps), wanted_ps);
    }
}

#[test]
fn a_waveform_passes_its_middle_at_the_arrival() {
    let (rig, sink) =
        Rig::new("45nm", &[("timing", "transient")]).chain(&["buf_x4"; 2], 200.0, 20.0);
    let crate::job::Detail::Clock(result) = rig.outcome(&mut ()).detail else { panic!() };
    let [waveform] = &result.waveforms(&[sink as u32, 999]).unwrap()[..] else { panic!() };
    let node = &result.network.nodes[sink];
    for (points, arrival_ps) in
        [(&waveform.rising, node.arrival_ps), (&waveform.falling, node.fall_arrival_ps.unwrap())]
    {
        assert_near(transient::Wave { points: points.clone() }.at(arrival_ps, &mut 0), 0.5, 0.01);
    }
}
