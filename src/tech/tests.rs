use super::presets::preset;
use super::*;
use crate::base::File;

fn drive(tech: &Technology, cell: &str, supply_v: f64) -> Drive {
    tech.drive(tech.cell_named(cell).unwrap(), Bias::matched(supply_v, CornerId::TYPICAL))
}

#[test]
fn a_lower_supply_is_slower_and_takes_less_energy_at_every_step() {
    let tech = preset("45nm").unwrap();
    let drives: Vec<Drive> =
        (50..=110).map(|centi_v| drive(&tech, "buf_x8", f64::from(centi_v) / 100.0)).collect();
    for pair in drives.windows(2) {
        assert!(pair[0].delay_ps.at(100.0, 80.0) > pair[1].delay_ps.at(100.0, 80.0));
        assert!(pair[0].slew_ps.at(100.0, 80.0) > pair[1].slew_ps.at(100.0, 80.0));
        assert!(pair[0].internal_fj.at(100.0, 80.0) < pair[1].internal_fj.at(100.0, 80.0));
    }
}

#[test]
fn twice_the_size_drives_twice_the_load_alike() {
    let tech = preset("45nm").unwrap();
    let (small, large) = (drive(&tech, "buf_x4", 0.7), drive(&tech, "buf_x8", 0.7));
    assert!((small.delay_ps.at(50.0, 90.0) - large.delay_ps.at(100.0, 90.0)).abs() < 1e-9);
    assert!((2.0 * small.input_cap_ff - large.input_cap_ff).abs() < 1e-9);
    // A gate's latch does not grow.
    let (small, large) = (drive(&tech, "gate_x4", 0.7), drive(&tech, "gate_x8", 0.7));
    assert!(large.input_cap_ff < 1.9 * small.input_cap_ff);
    assert_eq!(small.idle_fj, large.idle_fj);
}

#[test]
fn cells_come_weakest_first() {
    let tech = preset("45nm").unwrap();
    let sizes: Vec<f64> =
        tech.cells_with(Role::Buffer).iter().map(|&id| tech.cell(id).size).collect();
    assert!(sizes.len() > 4 && sizes.is_sorted());
}

#[test]
fn a_damaged_file_is_refused_with_its_cause() {
    let good = include_str!("../../presets/45nm.json");
    for (from, to, cause) in [
        ("\"version\":1", "\"version\":2", "later release"),
        ("voltree-technology", "other", "not a Voltree technology"),
        ("\"nominal_v\":1.0", "\"nominal_v\":1.3", "supplies_v"),
        ("\"device\":1", "\"device\":7", "unknown device"),
        ("\"drain\":\"a\"", "\"drain\":\"a\\n.control\"", "odd node name"),
        ("45nm_HP.pm", "../card", "plain file name"),
        ("\"gate_fc\":[", "\"gate_fc\":[1,", "not whole"),
        ("\"skew_ps\"", "\"skew\"", "unknown field"),
    ] {
        let file = File { name: "mine.json".into(), text: good.replacen(from, to, 1) };
        let error = crate::read::technology::from_file(&file);
        assert!(error.unwrap_err().to_string().contains(cause), "{cause}");
    }
}
