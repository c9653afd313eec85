use voltree::ErrorKind;

use crate::tree::{Tree, builders, example, file};

fn table(points: impl IntoIterator<Item = (f64, f64)>) -> voltree::Input {
    file(
        &points
            .into_iter()
            .fold("x,y,cap\n".to_owned(), |text, (x, y)| text + &format!("{x},{y},5\n")),
    )
}

/// Every method gives a sound network, and those that promise to meet their limits do.
fn all_methods_cope(input: &voltree::Input) -> Vec<Tree> {
    for words in [
        "greedy-dme",
        "mmm-dme",
        "bst",
        "shortest effort=0.02",
        "slew-aware",
        "slects",
        "buffered-dme",
        "gated",
    ] {
        Tree::met(input, words);
    }
    builders().iter().map(|words| Tree::new(input, words)).collect()
}

#[test]
fn no_sink() {
    for words in builders() {
        let error = Tree::try_new(&file("name,x,y\n"), &words).err().unwrap();
        assert_eq!((error.kind, error.line), (ErrorKind::Input, Some(1)), "{error}");
    }
}

#[test]
fn one_sink() {
    for tree in all_methods_cope(&table([(3.0, 4.0)])) {
        assert_eq!(tree.metric("skew_ps"), 0.0);
    }
}

#[test]
fn two_sinks() {
    let input = table([(0.0, 0.0), (30.0, 40.0)]);
    assert_eq!(Tree::met(&input, "greedy-dme").metric("wirelength_um"), 70.0);
    all_methods_cope(&input);
}

#[test]
fn coincident_sinks() {
    let input = table([(7.0, 7.0); 300]);
    assert_eq!(Tree::met(&input, "greedy-dme").metric("wirelength_um"), 0.0);
    all_methods_cope(&input);
}

#[test]
fn collinear_sinks() {
    for slope in [0.0, 1.0] {
        all_methods_cope(&table(
            (0..40).map(f64::from).map(|step| (20.0 * step, 20.0 * step * slope)),
        ));
    }
}

#[test]
fn one_far_outlier() {
    let cluster = (0..20).map(|index| (f64::from(index % 5) * 9.0, f64::from(index / 5) * 9.0));
    all_methods_cope(&table(cluster.chain([(8_000.0, 3_000.0)])));
}

#[test]
fn an_outlier_beyond_all_reason() {
    let input = table([(0.0, 0.0), (5.0, 5.0), (9e8, -9e8)]);
    for words in builders() {
        let outcome = voltree::run(&crate::tree::job(&input, &words))
            .unwrap_or_else(|error| panic!("{words}: {error}"));
        assert_eq!(outcome.metric("sinks"), Some(3.0), "{words}");
        assert!(outcome.metric("buffers").unwrap() < 2e5, "{words}");
    }
}

#[test]
fn negative_coordinates() {
    let points = |shift: f64| {
        (0..30).map(move |i| (f64::from(i * 37 % 101) + shift, f64::from(i * 53 % 89) + shift))
    };
    let length = |shift| Tree::met(&table(points(shift)), "mmm-dme").metric("wirelength_um");
    assert!((length(-500.0) - length(0.0)).abs() < 1e-6);
    all_methods_cope(&table(points(-50.0)));
}

#[test]
fn a_sink_on_a_blockage() {
    let input =
        table((0..49).map(|index| (f64::from(index % 7) * 150.0, f64::from(index / 7) * 150.0)));
    let blockages = "blockages=380,380,520,520;520,400,700,500";
    Tree::met(&input, &format!("slew-aware {blockages}"));
    for words in builders() {
        assert_eq!(
            Tree::new(&input, &format!("{words} {blockages}")).buffers_on_blockages(),
            0,
            "{words}"
        );
    }
}

#[test]
fn a_blockage_too_wide_to_drive_across_is_gone_round() {
    let text = "0 0 9000000 9000000\nnum sink 2\na 500000 500000 5\nb 8500000 500000 5\nnum blockage 1\n2000000 0 7000000 6000000\n";
    let tree = Tree::met(&file(text), "slects");
    assert_eq!(tree.buffers_on_blockages(), 0);
    assert!(tree.metric("wirelength_um") > 15_000.0);
}

#[test]
fn limits_that_cannot_be_met() {
    for words in builders() {
        let tree = Tree::new(&example("uniform", 30), &format!("{words} slew_ps=0.5 tts_ps=0.5"));
        let wires_only = tree.all("buffers").is_empty();
        assert!(
            wires_only
                || tree.missed().iter().any(|&name| name == "slew" || name.contains("switch")),
            "{words}"
        );
    }
    assert_eq!(Tree::new(&example("uniform", 30), "h-tree skew_ps=0").missed(), ["skew"]);
}

#[test]
fn a_wrong_setting_names_what_is_allowed() {
    for (words, cure) in [
        ("greedy", "greedy-dme"),
        ("slects skew=5", "skew_ps"),
        ("slects skew_ps=-1", "a number from 0"),
        ("slects pairs=best", "distance, delay"),
        ("slects clock_vdd=9", "Give a supply"),
        ("slects buffer=huge", "buf_x1"),
        ("reduced-swing tech=45nm", "250nm"),
        ("selective full_swing_sinks=nobody", "Spell"),
    ] {
        let error = Tree::try_new(&example("uniform", 9), words).err().unwrap();
        assert!(error.kind == ErrorKind::Setting && error.cure.contains(cure), "{error}");
    }
}
