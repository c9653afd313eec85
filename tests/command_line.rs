//! The `voltree` binary, as a script meets it.

use std::io::Write;
use std::process::{Command, Stdio};

/// The exit status, standard output and standard error.
fn voltree(words: &str, input: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_voltree"));
    command
        .args(words.split(' '))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[test]
fn the_exit_status_tells_met_from_missed_from_bad() {
    let sinks = "x,y,cap\n0,0,1\n900,0,90\n0,700,5\n";
    assert_eq!(voltree("clock - --algo greedy-dme", sinks).0, 0);
    let (status, json, summary) =
        voltree("clock - --algo h-tree --set levels=1 --set skew_ps=1 --json -", sinks);
    assert!(status == 1 && summary.contains("MISSED") && json.contains("\"limits_met\":false"));
    let (status, _, error) = voltree("clock -", "x,y\n1,2\n3,oops\n");
    assert!(status == 2 && error.contains("line 3"), "{error}");
    assert_eq!(voltree("clock no/such/file", "").0, 2);
    assert_eq!(voltree("clock example:teaching --set nonsense", "").0, 2);
}

#[test]
fn a_result_a_job_file_and_a_link_run_to_the_same_result() {
    let (_, result, _) =
        voltree("clock example:uniform:40:7 --algo slects --set clock_vdd=0.8 --json -", "");
    let job = voltree::Job::parse(&result).unwrap();
    assert_eq!(voltree("run - --json -", &result).1, result);
    assert_eq!(voltree("run - --json -", &job.to_json()).1, result);
    assert_eq!(
        voltree(&format!("run https://example.org/#{} --json -", job.to_fragment()), "").1,
        result
    );
}

#[test]
fn names_cannot_steer_the_terminal_or_the_picture() {
    let (_, _, error) = voltree("clock -", "name,x,y\n\u{1b}[2J,0,0\n\u{1b}[2J,1,1\n");
    assert!(error.contains("already") && !error.contains('\u{1b}'));
    let (status, svg, _) =
        voltree("clock - --algo greedy-dme --svg -", "name,x,y\n<script>,0,0\nb,5,5\n");
    assert!(status == 0 && svg.starts_with("<svg") && !svg.contains("<script"));
}

#[test]
fn list_names_every_method_of_the_contract() {
    let (text, json) = (voltree("list", "").1, voltree("list --json", "").1);
    let methods = "h-tree mmm-dme greedy-dme bst shortest buffered-h-tree buffered-dme slew-aware slects equal-depth \
                   resize gated dual-vdd reduced-swing selective dp-dme dp-dme-statistical mesh mesh-multi-corner";
    for method in methods.split(' ') {
        assert!(
            text.contains(&format!("\n  {method} "))
                && json.contains(&format!("\"name\": \"{method}\"")),
            "{method}"
        );
    }
}

#[test]
fn a_sweep_builds_anew_at_each_point_and_keeps_those_that_fail() {
    let words = "sweep example:uniform:40 --algo slew-aware --over clock_vdd=0.1:1:0.3";
    let (status, csv, _) = voltree(&format!("{words} --csv -"), "");
    let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(
        (status, rows.iter().map(|row| row[0]).collect::<Vec<_>>()),
        (0, vec!["set_clock_vdd", "0.1", "0.4", "0.7", "1"])
    );
    assert!(rows[1][2].starts_with("failed") && rows[3][2] == "met");
    let column = rows[0].iter().position(|&name| name == "power_uw").unwrap();
    let (_, single, _) =
        voltree("clock example:uniform:40 --algo slew-aware --set clock_vdd=0.7 --json -", "");
    assert!(single.contains(&format!("\"power_uw\":{}", rows[3][column])));
    assert!(voltree(&format!("{words} --svg -"), "").1.starts_with("<svg"));
}
