//! How the program's time grows with its input, and how it compares with an older build.
//!
//! Set `VOLTREE_BEFORE` to the older program. The two runs of a pair take turns, as a machine's
//! speed drifts, and each figure is the median of their ratios.

use std::process::{Command, Stdio};
use std::time::Instant;

const PROGRAM: &str = env!("CARGO_BIN_EXE_voltree");
const TURNS: usize = 5;

/// Arguments, and the size that stands for `SIZE` in the smaller of two runs.
const TENFOLD: [(&str, u32); 4] = [
    ("clock example:uniform:SIZE --algo best", 2_000),
    ("clock example:flip-flops:SIZE --algo selective", 2_000),
    ("clock example:uniform:SIZE --algo slects --set timing=transient --set skew_ps=500", 2_000),
    ("schedule example:random-paths:SIZE --algo lp", 500),
];

const BESIDE_THE_OLDER: [&str; 2] = [
    "clock example:uniform:20000 --algo best",
    "clock example:uniform:1000 --algo slects --set samples=200",
];

fn seconds(program: &str, arguments: &str) -> f64 {
    let start = Instant::now();
    let mut command = Command::new(program);
    let ran = command.args(arguments.split(' ')).stdout(Stdio::null()).output().expect("it starts");
    assert!(ran.stderr.is_empty(), "{arguments}: {}", String::from_utf8_lossy(&ran.stderr));
    start.elapsed().as_secs_f64()
}

/// The two times of the turn whose ratio is the median.
fn in_turns(first: impl Fn() -> f64, second: impl Fn() -> f64) -> (f64, f64) {
    let mut turns: Vec<_> = (0..TURNS).map(|_| (first(), second())).collect();
    turns.sort_by(|a, b| (a.1 / a.0).total_cmp(&(b.1 / b.0)));
    turns[TURNS / 2]
}

fn main() {
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    for (arguments, size) in TENFOLD {
        let at = |size: u32| seconds(PROGRAM, &arguments.replace("SIZE", &size.to_string()));
        let (small_s, large_s) = in_turns(|| at(size), || at(10 * size));
        let ratio = large_s / small_s;
        println!("{arguments}: {small_s:.3} s at {size}, {ratio:.1} times that at ten times it");
    }
    let Ok(before) = std::env::var("VOLTREE_BEFORE") else { return };
    for arguments in BESIDE_THE_OLDER {
        let (now_s, before_s) =
            in_turns(|| seconds(PROGRAM, arguments), || seconds(&before, arguments));
        println!("{arguments}: {now_s:.2} s, {:.1} times as fast as before", before_s / now_s);
    }
}
