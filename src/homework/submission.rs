//! What a student hands in. Only the parts that an assignment could set free are read at all.

use serde::Deserialize;

use super::links;
use super::question::Settings;
use super::tree;
use crate::base::{Error, File, Result, json};

const FORMAT: &str = "voltree-submission";
const KIND: &str = "submission";
const CURE: &str = "Hand it in again from the assignment's page.";
const MAX_ID_CHARACTERS: usize = 200;

#[derive(Debug, Clone, Default)]
pub(crate) struct Submission {
    /// Empty if the file names nobody.
    pub(super) student: String,
    /// The title of the assignment that it was made for, if it says.
    pub(super) assignment: Option<String>,
    pub(super) algo: Option<String>,
    pub(super) set: Settings,
    pub(super) tree: Option<File>,
    pub(super) answers: Vec<Option<f64>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Work {
    algo: Option<String>,
    set: Settings,
    attachments: Vec<File>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct SubmissionFile {
    student: serde_json::Value,
    assignment: Option<String>,
    job: Work,
    answers: Vec<Option<f64>>,
}

fn id_of(student: &serde_json::Value) -> String {
    let id = match student {
        serde_json::Value::String(id) => id.clone(),
        serde_json::Value::Number(id) => id.to_string(),
        _ => String::new(),
    };
    tidy_id(&id)
}

pub(super) fn tidy_id(id: &str) -> String {
    let plain = id.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    plain.take(MAX_ID_CHARACTERS).collect::<String>().trim().to_owned()
}

/// The student that a submission names, even if the rest of it is wrong.
pub(super) fn student_in(text: &str) -> Option<String> {
    #[derive(Deserialize)]
    struct Named {
        student: serde_json::Value,
    }
    let named: Named = json::read(&links::json_of(KIND, text).ok()?, KIND, CURE).ok()?;
    Some(id_of(&named.student)).filter(|id| !id.is_empty())
}

impl Submission {
    /// Reads a submission or its link. A tree, job or result file or a share link will do too.
    pub fn parse(text: &str) -> Result<Self> {
        let text = links::json_of(KIND, text)?;
        let file = match links::format_of(KIND, &text, CURE)?.as_str() {
            FORMAT | "voltree-result" => json::read(&text, KIND, CURE)?,
            "voltree-job" => {
                SubmissionFile { job: json::read(&text, KIND, CURE)?, ..Default::default() }
            }
            crate::read::tree::FORMAT => {
                let student = student_in(&text).unwrap_or_default();
                let tree = Some(File { name: "tree.json".into(), text: text.into_owned() });
                return Ok(Self { student, tree, ..Self::default() });
            }
            _ => return Err(Error::input("this JSON is neither a submission nor a tree", CURE)),
        };
        let SubmissionFile { student, assignment, job, answers } = file;
        // A tree with a slip in its JSON is kept, so that its student is told where the slip is.
        let tree = (job.attachments.iter().rfind(|file| tree::is_tree(file)))
            .or_else(|| job.attachments.iter().rfind(|file| json::recognises(&file.text)))
            .cloned();
        Ok(Self {
            student: id_of(&student),
            assignment,
            algo: job.algo,
            set: job.set,
            tree,
            answers,
        })
    }

    /// The file and the link fragment to hand in. `job` is the one that will be marked. The
    /// assignment's own files are left out, as the marker has them.
    #[cfg(target_arch = "wasm32")]
    pub(super) fn written(&self, title: &str, mut job: crate::api::Job) -> [String; 2] {
        job.attachments.retain(tree::is_tree);
        if let crate::api::Input::File(file) = &mut job.input {
            file.text.clear();
        }
        job.tech.take_if(|tech| matches!(tech, crate::tech::Tech::File(_)));
        let file = serde_json::json!({
            "format": FORMAT,
            "version": links::VERSION,
            "student": self.student,
            "assignment": title,
            "job": job,
            "answers": self.answers,
        });
        [format!("{file:#}\n"), links::encode(KIND, &file)]
    }
}
