use super::transient::{Simulator, WarmStart};
use super::*;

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
    wide.problem.tech.wires[0].ohm_per_um /= 2.0;
    wide.problem.tech.wires[0].ff_per_um *= 2.0;
    assert_near(looped.quick().arrival_ps[sink], wide.quick().arrival_ps[sink], 1e-9);
    assert_near(looped.transient().arrival_ps[sink], wide.transient().arrival_ps[sink], 1e-6);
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
            // The engines are known to disagree on this one, as docs/technologies.md says.
            .filter(|cell| !cell.name.starts_with("shift_boot"))
        {
            for corners in ["typical", "slow", "fast"] {
                let mut rig = Rig::new(info.name, &[("corners", corners)]);
                rig.problem.source_slew_ps = 0.7 * tech.slew_ps;
                let bias = rig.problem.corners[0].bias(tech.nominal_v, tech.nominal_v);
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
        Simulator::new(&rig.problem, &rig.network, &rig.problem.corners[0], WarmStart::default())
            .unwrap();
    for [low_v, high_v] in &simulator.levels_v()[1..3] {
        assert!((0.4..0.8).contains(low_v) && (1.7..2.1).contains(high_v), "{low_v} to {high_v}");
    }
    assert_eq!(rig.transient().swing_v[sink], 2.5);
    assert_near(rig.quick().arrival_ps[sink], rig.transient().arrival_ps[sink], 0.15);
}
