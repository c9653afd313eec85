//! Tables of sinks and of paths.

use crate::{assert_notes, assert_refused, case, clock, load_ff, places, rounded, schedule};

#[test]
fn every_way_to_type_two_sinks_gives_the_same_two() {
    for text in [
        "name,x,y,cap\n,nm,nm,pF\na,1500,2000,0.01\nb,1300750,5000,0.02\n",
        "name x y cap\n(nm) (nm) (pF)\na 1500 2000 0.01\nb 1300750 5000 0.02\n",
        "name,x,y,cap\na,1.5,2,10\nb,\"1,300.75\",5,20\n",
        "name;x;y;cap\na;1,5;2;10\nb;1.300,75;5;20\n",
        "name;x;y;cap\na;1,5;2;10\nb;1 300,75;5;20\n",
        "name\tx\ty\tcap\na\t1.5\t2\t10\nb\t1'300.75\t5\t20\n",
        "name,x,y,cap\na,1.5um,2 µm,10fF\nb,1.30075mm,5000nm,0.02 pF\n",
        "a 1.5 2 10 fF\nb 1300.75 5 0.02 pF\n",
        "name x y cap\na 1.5 2 10 fF\nb 1300.75 5 0.02 pF\n",
        "A (1.5, 2) 10fF\nB (1300.75, 5) 20fF\n",
        "- A: (1.5,2), 10\n- B = (1300.75,5), 20\n",
        "(1.5, 2) 10\n(1300.75, 5) 20\n",
        "sink,location (nm),load\na,\"(1500, 2000)\",10\nb,\"(1300750, 5000)\",20\n",
        "| Sink | Position (x, y) | Load (pF) |\n|:--|--|--|\n| a | (1.5, 2) | 0.01 |\n| b | (1300.75, 5) | 0.02 |\n",
        "| a | 1.5 | 2 | 10 |\n| b | 1300.75 | 5 | 20 |\n",
        "Sink name,Sink X (cm),Sink Y (mil),Pin load in pF\na,0.00015,0.078740157,0.01\nb,0.130075,0.196850394,0.02\n",
        "Nom;Abscisse (nm);Ordonnée (nm);Charge (pF)\na;1500;2000;0,01\nb;1300750;5000;0,02\n",
        "name,x,y,cap\na,1.5,2,10\nname,x,y,cap\nb,1300.75,5,20\nMade by a script\n",
        "name,x,y,cap\na,1.5,2,10\nb,1300.75,5,20\n,1302.25,7,30\n",
        "x,y,cap\n1.5,2,10\n1300.75,5,20\nTotal:,,30\n",
        "// Sinks\na 1.5 2 10 // first\nb 1300.75 5 20\n",
    ] {
        let result = clock(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(
            (places(&result), load_ff(&result)),
            (vec![[1.5, 2.0], [1300.75, 5.0]], 30.0),
            "{text}"
        );
    }
}

#[test]
fn a_heading_that_is_not_known_is_named_and_the_others_keep_their_units() {
    let result = clock(case("header-discarded/h.csv")).unwrap();
    assert_eq!((places(&result), load_ff(&result)), (vec![[10.0, 10.0], [300.0, 85.0]], 80.0));
    assert_notes(&result, "\"llx\", \"lly\"");
    assert_refused(clock("name,a,b,c,d,cap\nr,1,2,3,4,5\n"), 1, "no column for x; it has \"a\"");
}

#[test]
fn a_unit_that_is_not_known_is_named() {
    for (text, line, unit) in [
        ("name,x_dbu,y_dbu,cap_pf\na,1,2,3\n", 1, "\"dbu\""),
        ("name,x (furlongs),y,cap\na,1,2,3\n", 1, "\"furlongs\""),
        ("name,x,y,cap (zF)\na,1,2,3\n", 1, "\"zf\""),
        ("name,x,y,cap_nm\na,1,2,3\n", 1, "\"nm\""),
        ("name,x,y,cap\n,nm,nm,zF\na,1,2,3\n", 2, "\"zF\""),
        ("name,x,y,cap\na,1,2,3ns\n", 2, "\"ns\""),
        ("name,x_um,y_um\n,nm,nm\na,1,2\n", 2, "under it"),
    ] {
        assert_refused(clock(text), line, unit);
    }
    assert_refused(schedule("from,to,min (ticks),max (ticks)\na,b,1,2\n"), 1, "\"ticks\"");
}

#[test]
fn a_mark_that_could_be_either_is_settled_by_the_other_numbers() {
    let points = clock("x,y\n\"1,300\",2.5\n0,0\n").unwrap();
    assert_eq!(places(&points)[1], [1300.0, 2.5]);
    assert_notes(&points, "read as 1300");
    assert_eq!(places(&clock("x;y\n1.300;2,5\n0;0\n").unwrap())[1], [1300.0, 2.5]);
    assert_eq!(places(&clock("x;y\n1,300;2,5\n0;0\n").unwrap())[1], [1.3, 2.5]);
    assert_refused(clock("x,y\n\"1,300\",2\n0,0\n"), 2, "thousands or decimals");
}

#[test]
fn the_ordinary_tables_are_read() {
    let of = |name: &str| case(&format!("ordinary-tables-refused/{name}.csv"));
    for name in ["total", "fence"] {
        assert_eq!(rounded(&schedule(of(name)).unwrap()["metrics"]["period_ns"]), 2.5);
    }
    assert_eq!(places(&clock(of("thousands")).unwrap())[1], [1300.75, 5.0]);
    let result = clock(of("units")).unwrap();
    assert_eq!((places(&result), load_ff(&result)), (vec![[1.0, 2.0], [5.0, 0.1]], 4.0));
}

#[test]
fn delays_take_their_unit_from_the_heading_the_row_under_it_or_the_cell() {
    for text in [
        case("path-units/psec.csv"),
        b"from,to,min_fs,max_fs\na,b,200000,950000\nb,a,150000,400000\n".to_vec(),
        b"from,to,min (s),max (s)\na,b,2e-10,9.5e-10\nb,a,1.5e-10,4e-10\n".to_vec(),
        b"// Paths\nLaunch register,Capture register,Min delay,Max delay\n,,ps,ps\na,b,200,950\nb,a,150,400\n".to_vec(),
        b"a b 200 ps 950 ps\ndata b a 0.15ns 0.4ns\n".to_vec(),
    ] {
        assert_eq!(rounded(&schedule(text).unwrap()["metrics"]["period_ns"]), 0.75);
    }
}

#[test]
fn a_row_that_is_skipped_and_a_value_that_is_filled_in_get_a_note() {
    let of = |name: &str| case(&format!("rows-dropped-or-added/{name}.csv"));
    assert_notes(&schedule(of("hash")).unwrap(), "Line 2 looks like a path");
    assert_notes(&clock(of("hash-sinks")).unwrap(), "The same holds for line 3.");
    assert_notes(&clock(of("short")).unwrap(), "Line 3 gives no cap");
    let summed = clock(of("sum")).unwrap();
    assert_eq!(places(&summed).len(), 2);
    assert_notes(&summed, "Line 4 is a total");

    let register = clock("name,x,y\na,1,1\nb,2,2\nsum,9,4\n").unwrap();
    assert_eq!(places(&register).len(), 3);
    assert_notes(&register, "could label a total");
    assert_eq!(places(&clock("name,x,y\n\"#1\",1,1\nb,2,2\n").unwrap()).len(), 2);
    assert_notes(&clock("x,y\n1,1\n2,2\n").unwrap(), "gives no loads");
    assert_notes(&clock("z,0,0\nname,x,y\na,1,1\n").unwrap(), "above the header");
    assert_notes(&clock("# All in nm\nx,y\n1,1\n").unwrap(), "Line 1 mentions nm");
    assert_notes(&clock("x,y,cap\n0,0,0.01 pF\n1,1,0.02\n").unwrap(), "Line 3 gives cap no unit");
    assert_notes(&clock("x,y,gate\n0,0,g\n1,1,g\n").unwrap(), "no activity");
}

#[test]
fn a_long_file_is_refused_at_its_first_bad_row_or_at_its_limit() {
    assert_refused(
        schedule("from,to,min,max\n".to_owned() + &"1,1\n".repeat(100_000)),
        2,
        "min is missing",
    );
    assert_refused(
        clock("x,y\n1,1\n".to_owned() + &"#\n".repeat(3_000_000)),
        3_000_001,
        "more than 3000000 rows",
    );
    assert_refused(clock("\n".repeat(16_000_001) + "1 1"), 16_000_001, "more than 16000000 lines");
}
