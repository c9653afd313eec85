use proptest::prelude::*;

use crate::tree::{Tree, builders, file, job};

/// On a coarse grid, so that sinks coincide and line up.
fn sinks(max_delay_ps: u32) -> impl Strategy<Value = voltree::Input> {
    let sink = (-12..12, -12..12, 0..40u32, 0..=max_delay_ps);
    (prop::collection::vec(sink, 1..40), 1..90).prop_map(
        |(sinks, pitch): (Vec<(i32, i32, _, _)>, i32)| {
            let row = |(x, y, cap, delay)| format!("{},{},{cap},{delay}\n", x * pitch, y * pitch);
            file(&format!("x,y,cap,delay\n{}", sinks.into_iter().map(row).collect::<String>()))
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::with_cases(100) })]

    /// `Tree::new` makes the checks.
    #[test]
    fn every_sink_is_reached_once_and_every_miss_is_reported(
        input in sinks(60),
        method in prop::sample::select(builders()),
        skew_ps in 1..120,
    ) {
        let tree = Tree::new(&input, &format!("{method} skew_ps={skew_ps}"));
        prop_assert_eq!(tree.missed().contains(&"skew"), tree.metric("skew_ps") > f64::from(skew_ps) + 1e-4);
    }

    #[test]
    fn trees_of_wire_hold_any_skew_bound(input in sinks(5), skew_ps in 0..20) {
        for method in ["greedy-dme", "mmm-dme", "tsay", "bst", "shortest effort=0.01"] {
            let tree = Tree::met(&input, &format!("{method} skew_ps={skew_ps}"));
            prop_assert_eq!(tree.loops(), 0);
        }
    }

    #[test]
    fn a_looser_bound_never_gives_shortest_more_wire(input in sinks(0), tight in 0.0..30.0, slack in 0.0..30.0) {
        let wire = |skew_ps: f64| Tree::met(&input, &format!("shortest effort=0.01 skew_ps={skew_ps}")).metric("wirelength_um");
        prop_assert!(wire(tight + slack) <= wire(tight) + 1e-6);
    }

    #[test]
    fn nor_does_it_with_a_source_to_reach(points in prop::collection::vec((0..2000, 0..2000), 4..20), tight in 0.0..9.0) {
        let rows: String = points.iter().map(|(x, y): &(i32, i32)| format!("{x} {y}\n")).collect();
        let input = file(&format!(".p {}\n{rows}.e\n", points.len()));
        let wire = |skew_ps: f64| Tree::met(&input, &format!("shortest effort=0.01 skew_ps={skew_ps}")).metric("wirelength_um");
        prop_assert!(wire(3.0 * tight) <= wire(tight) + 1e-6);
    }

    #[test]
    fn a_link_carries_the_whole_job(input in sinks(9), vdd in 0.6..1.0) {
        let job = job(&input, "slects").set("clock_vdd", vdd);
        let link = format!("https://example.org/voltree/?embed#{}", job.to_fragment());
        prop_assert_eq!(&voltree::Job::parse(&link).unwrap(), &job);
        prop_assert_eq!(&voltree::Job::parse(&job.to_json()).unwrap(), &job);
    }
}
