//! What users have stored must open whole in every later release. Never edit or remove a sample:
//! a new format version gets a new folder.

use std::path::PathBuf;

use serde_json::Value;
use voltree::{Command, File, Input, Job, Tech};

fn samples(ending: &str) -> Vec<(PathBuf, File)> {
    let versions = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored")).unwrap();
    let paths = versions.flat_map(|version| std::fs::read_dir(version.unwrap().path()).unwrap());
    let paths = paths
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.to_string_lossy().ends_with(ending));
    let found: Vec<_> = paths
        .map(|path| (path.clone(), File::decode("sample", &std::fs::read(path).unwrap()).unwrap()))
        .collect();
    assert!(!found.is_empty(), "there is no {ending} sample");
    found
}

#[test]
fn job_files_keep_every_field_and_run() {
    for (path, file) in samples(".job.json") {
        let job = Job::parse(&file.text).unwrap();
        let [stored, read] =
            [file.text, job.to_json()].map(|text| serde_json::from_str::<Value>(&text).unwrap());
        assert_eq!(read, stored, "{path:?}");
        let outcome = voltree::run(&job).unwrap();
        assert!(
            outcome.limits_met && !outcome.notes.iter().any(|note| note.contains("does not use")),
            "{path:?}"
        );
    }
}

#[test]
fn links_open_as_the_job_beside_them() {
    for (path, link) in samples(".link") {
        let beside = std::fs::read_to_string(path.with_extension("job.json")).unwrap();
        assert_eq!(Job::parse(&link.text).unwrap(), Job::parse(&beside).unwrap(), "{path:?}");
    }
}

#[test]
fn technology_files_serve_both_timing_engines() {
    for (path, file) in samples(".technology.json.gz") {
        for timing in ["elmore", "transient"] {
            let mut job = Job::new(Command::Clock, Input::example("teaching"))
                .algo("slects")
                .set("timing", timing);
            job.tech = Some(Tech::File(file.clone()));
            let outcome = voltree::run(&job).unwrap();
            assert!(outcome.limits_met && outcome.metric("buffers") > Some(0.0), "{path:?}");
        }
    }
}

#[test]
fn tree_files_keep_their_snakes_and_buffers() {
    for (path, file) in samples(".tree.json") {
        let sinks = Input::file("sinks.csv", b"name,x,y\na,0,0\nb,200,0\nc,100,300").unwrap();
        let mut job = Job::new(Command::Clock, sinks).algo("by-hand");
        job.attachments.push(file);
        let outcome = voltree::run(&job).unwrap();
        let figures = ["wirelength_um", "buffers"].map(|name| outcome.metric(name));
        assert_eq!(figures, [Some(550.0), Some(1.0)], "{path:?}");
        assert!(
            outcome.limits_met && outcome.export("tree").unwrap().contains("\"supply_v\": 0.9")
        );
    }
}

#[test]
fn a_later_or_damaged_format_is_refused_with_its_cure() {
    let (_, link) = samples(".link").remove(0);
    let later = r#"{"format": "voltree-job", "version": 99, "novelty": 1}"#;
    for (text, problem) in [
        (later, "later release"),
        ("#v99=AAAA", "later release"),
        (&link.text[..link.text.len() - 20], "cut short"),
    ] {
        assert!(Job::parse(text).unwrap_err().problem.contains(problem), "{text}");
    }
}

#[test]
fn a_link_that_unpacks_too_far_is_refused() {
    let huge = Input::file("zeros", &vec![b'0'; 65 << 20]).unwrap();
    let link = Job::new(Command::Clock, huge).to_fragment();
    assert!(Job::parse(&link).unwrap_err().problem.contains("64 MB"));
}

#[test]
fn study_files_run_whole() {
    for (path, file) in samples(".study.json") {
        let result =
            voltree::unstable::Study::parse(&file.text).unwrap().run(&[], &mut ()).unwrap();
        assert!(result.is_whole(), "{path:?}");
    }
}

#[test]
fn assignments_keep_every_field_and_their_submissions_keep_their_marks() {
    use voltree::unstable::{Assignment, Entry, Marker};
    for (path, file) in samples(".assignment.json") {
        let beside = |ending: &str| {
            let other = path.to_string_lossy().replace("assignment.json", ending);
            std::fs::read_to_string(other).unwrap()
        };
        for text in [file.text.clone(), beside("assignment-link")] {
            let assignment = Assignment::parse(&text).unwrap();
            let stored: Value = serde_json::from_str(&file.text).unwrap();
            assert_eq!(serde_json::to_value(&assignment).unwrap(), stored, "{path:?}");
            let (full_marks, mut marker) = (assignment.max_points(), Marker::new(assignment));
            for submission in ["submission.json", "submission-link"].map(beside) {
                let mark = marker.mark(&Entry::all_in("sample", submission.as_bytes())[0]);
                assert_eq!(serde_json::to_value(mark).unwrap()["points"], full_marks, "{path:?}");
            }
        }
    }
}
