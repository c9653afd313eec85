use super::*;
use crate::geometry::Point;
use crate::params::{Params, Values};

fn read_with(text: &str, set: &[(&str, &str)]) -> Result<Design> {
    let given = set.iter().map(|&(key, value)| (key.to_owned(), value.into())).collect();
    let design =
        read(text, &SinkFileParams::read(&Values::check(&SinkFileParams::schema(), &given)?))?;
    design.ok_or_else(|| Error::input("no sinks were found", "Give a table.").at_line(1))
}

fn sinks(text: &str) -> Vec<(String, f64, f64, f64)> {
    let design = read_with(text, &[]).unwrap_or_else(|error| panic!("{error}\n{text}"));
    design.sinks.into_iter().map(|sink| (sink.name, sink.at.x, sink.at.y, sink.cap_ff)).collect()
}

const ISPD: &str = "0 0 9000 9000\nsource clk 0 0 big\nnum sink 2\na 1500 2000 3\nb -4000 5000 6.5\n\
    num wirelib 1\nw 0.0002 0.0003\nnum buflib 1\nbig inv.subckt 1 30 70 60\n\
    simulation vdd 1 1.2\nlimit slew 90\nlimit cap 500\nnum blockage 1\n10 10 2000 3000\n";

#[test]
fn every_way_to_write_two_sinks_gives_the_same_two() {
    let expected = vec![("a".to_owned(), 1.5, 2.0, 3.0), ("b".to_owned(), -4.0, 5.0, 6.5)];
    for text in [
        "a 1.5 2 3\nb -4 5 6.5",
        "a,1.5,2,3\n\nb,-4,5,6.5,,\n",
        "a, 1.5, 2, 3\nb, −4, 5, 6.5\n",
        "name\tx\ty\tcap\na\t1,5\t2\t3\nb\t-4\t5\t6,5\n",
        "Sinks of block 7\n\nName;X (µm);Y (µm);Load [fF]\na;1,5;2;3\nb;-4;5;6,5\n",
        "```csv\nname,x,y,cap\na,1.5,2,3\nb,-4,5,6.5\nTotal,-2.5,7,9.5\n```\n",
        "sep=;\nname;x;y;cap\na;1.5;2;3\nb;-4;5;6.5\n",
        "# name x y cap\na 1.5 2 3 # first\n# gone 0 0 0\nb -4 5 6.5\n",
        "cap_pf,y_nm,note,x_mm,id\n0.003,2000,,0.0015,a\n0.0065,5000,\"x, y\",-0.004,\"b\"\n",
        "name x (nm) y (nm) cap\na 1500 2000 3\nb -4000 5000 6.5\n",
        "| name | x | y | cap |\n|---|---|---|---|\n| a | 1.5 | 2 | 3 |\n| b | -4 | 5 | 6.5 |\n",
        "NumPins : 2\nSink : a\n Coordinate : 1.5 2\n Capacitive Load : 3e-15\n\
         Sink: b\n Coordinate: -4 5\n Capacitive Load: 6.5e-15\n",
        ISPD,
    ] {
        let rounded =
            |(name, x, y, cap): (String, f64, f64, f64)| (name, x, y, (cap * 1e6).round() / 1e6);
        assert_eq!(sinks(text).into_iter().map(rounded).collect::<Vec<_>>(), expected, "{text}");
    }
}

#[test]
fn three_numbers_are_an_index_only_if_they_count_up() {
    assert_eq!(sinks("1 10 20\n2 30 40\n3 50 60")[1].1, 30.0);
    assert_eq!(sinks("1 10 20\n5 30 40\n3 50 60")[1], ("s2".to_owned(), 5.0, 30.0, 40.0));
    let corrected = read_with("1 10 20\n2 30 40\n3 50 60", &[("columns", "x,y,cap_pf")]).unwrap();
    assert_eq!((corrected.sinks[1].at.x, corrected.sinks[1].cap_ff), (2.0, 40_000.0));
}

#[test]
fn gates_domains_and_delays_come_from_their_columns() {
    let text =
        "x,y,gate,activity,domain,vdd,delay_ns\n0,0,g,0.4,lo,0.8,0.01\n10,4,g,,lo\n5,5,,,hi,1.2\n";
    let design = read_with(text, &[]).unwrap();
    assert_eq!((design.gates[0].at, design.gates[0].activity), (Point::new(5.0, 2.0), 0.4));
    assert_eq!(design.domains.iter().map(|d| d.supply_v.unwrap()).collect::<Vec<_>>(), [0.8, 1.2]);
    assert_eq!((design.sinks[0].delay_ps, design.sinks[2].gate), (10.0, None));
}

#[test]
fn the_coordinate_unit_keeps_a_files_wire_resistance_per_unit() {
    let text = "PerUnitResistance : 0.003\nPerUnitCapacitance : 2e-17\nSink : 0\nCoordinate : 30 3\n\
                Capacitive Load : 1e-15\nDownstream_Delay: 2e-12\n";
    let design = read_with(text, &[("unit_um", "0.1")]).unwrap();
    assert_eq!((design.sinks[0].at, design.sinks[0].delay_ps), (Point::new(3.0, 0.3), 2.0));
    assert!(
        (design.wires[0].ohm_per_um - 0.03).abs() + (design.wires[0].ff_per_um - 0.2).abs() < 1e-12
    );
}

#[test]
fn an_ispd_file_brings_its_limits_and_blockages() {
    let design = read_with(ISPD, &[]).unwrap();
    assert_eq!((design.limits.slew_ps, design.limits.cap_ff), (Some(90.0), Some(500.0)));
    assert_eq!(
        (design.supplies_v, design.blockages[0].max),
        (vec![1.0, 1.2], Point::new(2.0, 3.0))
    );
    assert_eq!(design.source.unwrap().buffer.as_deref(), Some("big"));
}

#[test]
fn course_formats_keep_their_source_apart() {
    for (text, count, has_source) in [
        (".p 3\n.dimx 9\n.dimy 9\n0 0\n1 2\n3 4\n.e", 2, true),
        ("GRID_SIZE 9\nPINS 1\nPIN 0 1 2\nTAPS 1\nTAP 0 4 4\n", 1, false),
        ("2 200 1.0 0.5\n0 0\n1 2 0.5\n3 4 0.7\n", 2, true),
    ] {
        let design = read_with(text, &[]).unwrap();
        assert_eq!((design.sinks.len(), design.source.is_some()), (count, has_source), "{text}");
        assert_eq!(design.sinks[0].at, Point::new(1.0, 2.0));
    }
}

#[test]
fn a_bad_file_gets_its_line_and_a_cure() {
    for (text, line, problem) in [
        ("", 1, "no sinks"),
        ("name,x,y\n", 1, "no sinks"),
        ("hello\nworld\n", 1, "no sinks were found"),
        ("x,y\n1,2\n3,four\n", 3, "not a number"),
        ("1 two\n3 4\n", 1, "not a number"),
        ("x,y\n1,2\nNaN,3\n", 3, "not a number"),
        ("x,y\n1,2\n1e300,3\n", 3, "past"),
        ("x,y,cap\n1,2,-3\n", 2, "negative"),
        ("x\ty\n1,234\t5\n", 2, "thousands"),
        ("a 1 2 3\nb 1 2\n", 2, "3 values"),
        ("a 1 2\nb 1 2\na 3 4\n", 3, "already on line 1"),
        ("name,x,y\n\"a\nb\",1,2\n", 2, "not closed"),
        ("x,y,x\n1,2,3\n", 1, "two columns"),
        ("x,y,gate,activity\n1,2,g,0.1\n1,2,g,0.2\n", 3, "disagrees"),
        ("NumPins : 2\nSink : 0\nCoordinate : 1 2\nCapacitive Load : 0\n", 1, "promises 2"),
        ("NumPins : 1\n\nSink : 0\nCoordinate : 1 2\n", 3, "incomplete"),
        (&ISPD[..ISPD.find("num wirelib").unwrap()], 2, "buflib"),
        (&ISPD.replace("sink 2", "sink 4000000000"), 3, "promises"),
        ("\n<!DOCTYPE html><p>1 2</p>", 2, "web page"),
    ] {
        let error = read_with(text, &[]).unwrap_err();
        assert!(error.problem.contains(problem) && error.cure.ends_with('.'), "{text}: {error}");
        assert_eq!(error.line, Some(line), "{text}: {error}");
    }
}
