//! Submissions as course systems hand them over.

use std::io::{Cursor, Write};
use std::process::Command;

use serde_json::json;
use voltree::Job;
use voltree::unstable::Entry;
use zip::write::SimpleFileOptions;

use crate::*;

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        let options =
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        archive.start_file(*name, options).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn right(student: &str) -> Vec<u8> {
    submission(student, with_tree(&tree(100.0, 0.0))).to_string().into_bytes()
}

/// Each row's student, points, and the start of its problem.
fn marked(path: &str, bytes: &[u8]) -> Vec<String> {
    let rows = rows_of(&gradebook(&assignment(json!({})), &Entry::all_in(path, bytes)));
    let brief = |row: &serde_json::Value| {
        let problem = row["problem"].as_str().unwrap_or_default().split(['.', ':']).next().unwrap();
        format!("{} {} {problem}", row["student"].as_str().unwrap(), row["points"])
            .trim()
            .to_owned()
    };
    rows.iter().map(brief).collect()
}

#[test]
fn an_archive_gives_a_row_for_each_file_and_a_bad_one_stops_nothing() {
    let bare = tree(100.0, 0.0).to_string().into_bytes();
    let named = merged(tree(100.0, 0.0), json!({ "student": 1234 })).to_string().into_bytes();
    let own_zip = zipped(&[("work.json", &right("s5"))]);
    let archive = zipped(&[
        ("First Student_101_assignsubmission_file/work.json", &right("s1")),
        ("Second Student_102_assignsubmission_file_/mine.json", &bare),
        ("__MACOSX/._work.json", b"\0"),
        ("third_103_9_tree.json", &named),
        ("cut.json", &right("s4")[..90]),
        ("fifth.zip", &own_zip),
        ("huge.json", &vec![b' '; 9 << 20]),
        ("empty.json", b""),
        ("notes.txt", b"I ran out of time."),
        ("deep.zip", &zipped(&[("deeper.zip", &own_zip)])),
        ("s9/tree.json", &bare),
    ]);
    assert_eq!(
        marked("class.zip", &archive),
        [
            "s1 10.0",
            "Second Student 10.0",
            "1234 10.0",
            "cut 0.0 line 1",
            "s5 10.0",
            "huge 0.0 the file holds more than 8 MB",
            "empty 0.0 the file is empty",
            "notes 0.0 this is neither a Voltree submission nor a link to one",
            "deeper.zip 0.0 the zip archive lies inside two others",
            "s9 10.0",
        ]
    );
    let cut = marked("class.zip", &archive[..archive.len() - 30]);
    assert_eq!(cut, ["class.zip 0.0 the zip archive is cut short, damaged or locked"]);
}

#[test]
fn links_are_found_in_lists_and_in_web_pages() {
    let job = submission("", with_tree(&tree(100.0, 0.0)))["job"].to_string();
    let link = format!("https://example.org/#{}", Job::parse(&job).unwrap().to_fragment());
    let list = format!("{link}\n\n{}\nlate: {link}\n", &link[..link.len() - 9]);
    assert_eq!(
        marked("links", list.as_bytes()),
        ["links:1 10.0", "links:3 0.0 the link is cut short or damaged", "links:4 10.0"]
    );
    let page = format!("<html><body><a href=\"{link}\">{link}</a></body></html>");
    assert_eq!(
        marked("A B_7_assignsubmission_onlinetext/onlinetext.html", page.as_bytes()),
        ["A B 10.0"]
    );
}

#[test]
fn the_command_line_writes_a_row_for_each_submission_in_order() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    std::fs::create_dir(folder.path().join("class")).unwrap();
    write("task.json", assignment(json!({})).to_string().as_bytes());
    write("z.tree.json", tree(20.0, 0.0).to_string().as_bytes());
    write("class/2.json", &right("b"));
    write("class/1.json", &right("a"));
    write("class/.DS_Store", b"\0");
    let mark = |arguments: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_voltree"));
        command.current_dir(folder.path()).arg("mark").args(arguments.split(' ')).output().unwrap()
    };
    let output = mark("task.json z.tree.json lost.json class --csv -");
    let table = String::from_utf8(output.stdout).unwrap();
    let starts: Vec<Vec<&str>> =
        table.lines().map(|line| line.split(',').take(2).collect()).collect();
    assert_eq!(
        starts,
        [["student", "points"], ["z", "4"], ["lost", "0"], ["a", "10"], ["b", "10"]]
    );
    assert_eq!(output.status.code(), Some(0));
    for arguments in ["z.tree.json class", "task.json class --csv class/1.json", "nameless class"] {
        assert_eq!(mark(arguments).status.code(), Some(2), "{arguments}");
    }
}
