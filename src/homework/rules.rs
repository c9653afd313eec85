//! The job that is marked: the assignment's own, with only its free parts taken from the student.

use super::assignment::{ALGO, Assignment, TREE, methods_of};
use super::submission::Submission;
use super::tree;
use crate::api::catalog::Method;
use crate::api::{Command, Input, Job};
use crate::base::{Error, Result, unknown};
use crate::clock::by_hand;
use crate::tech::Tech;
use crate::tech::presets::DEFAULT;

pub(super) struct Rules {
    pub assignment: Assignment,
    methods: Vec<Method>,
}

/// FNV-1a. A student's design depends on it, so it must never change.
pub(super) fn hash(text: &str) -> u64 {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    text.bytes().fold(0xcbf2_9ce4_8422_2325, step)
}

impl Rules {
    pub fn new(assignment: Assignment) -> Self {
        Self { methods: methods_of(assignment.job.command), assignment }
    }

    /// The job that a student is given.
    pub fn start(&self, student: &str) -> Result<Job> {
        let assignment = &self.assignment;
        let mut job = assignment.job.clone();
        if let Input::Example { seed, .. } = &mut job.input
            && assignment.per_student
        {
            if student.is_empty() {
                let cure = "Give the student's id, as each student has a design of their own.";
                return Err(Error::input("the submission names no student", cure));
            }
            let mixed = hash(&format!("{} {}", seed.unwrap_or(1), student.to_lowercase()));
            *seed = Some((mixed ^ (mixed >> 32)) as u32);
        }
        if assignment.is_free(TREE) && !assignment.is_free(ALGO) {
            self.keep_technology(&mut job, by_hand::NAME)?;
            job.algo = Some(by_hand::NAME.into());
        }
        Ok(job)
    }

    /// The job that a submission is marked by.
    pub fn job(&self, submission: &Submission) -> Result<Job> {
        let assignment = &self.assignment;
        let mut job = self.start(&submission.student)?;
        let tree = submission.tree.as_ref().filter(|_| assignment.is_free(TREE));
        let chosen = submission.algo.as_deref().or(tree.map(|_| by_hand::NAME));
        if let Some(algo) = chosen.filter(|_| assignment.is_free(ALGO)) {
            job = self.with_method(job, algo)?;
        }
        if let Some(file) = tree {
            job.attachments.retain(|file| !tree::is_tree(file));
            job.attachments.push(tree::allowed(file, assignment.is_free("clock_vdd"))?);
        }
        let free = submission
            .set
            .iter()
            .filter(|(key, _)| assignment.is_free(key) && ![TREE, ALGO].contains(&key.as_str()));
        job.set.extend(free.map(|(key, value)| (key.clone(), value.clone())));
        Ok(job)
    }

    /// `job` under another method. Methods differ in their usual technology and timing, and
    /// figures can be compared only if those stay as they were.
    pub fn with_method(&self, mut job: Job, algo: &str) -> Result<Job> {
        self.keep_technology(&mut job, algo)?;
        let timing = |method: &Method| {
            method.params.iter().find(|param| param.key == "timing").and_then(|param| param.default)
        };
        let before = timing(self.method(job.algo.as_deref())?);
        if let Some(before) = before.filter(|_| self.method(Some(algo)).map(timing) != Ok(before)) {
            job.set.entry("timing".into()).or_insert(before.into());
        }
        Ok(job.algo(algo))
    }

    fn keep_technology(&self, job: &mut Job, algo: &str) -> Result<()> {
        let (from, to) = (self.method(job.algo.as_deref())?, self.method(Some(algo))?);
        if job.command == Command::Clock && job.tech.is_none() && from.tech != to.tech {
            job.tech = Some(Tech::Preset(from.tech.unwrap_or(DEFAULT).into()));
        }
        Ok(())
    }

    fn method(&self, name: Option<&str>) -> Result<&Method> {
        let found = self.methods.iter().find(|method| name.is_none_or(|name| name == method.name));
        found.ok_or_else(|| {
            unknown("method", name.unwrap_or_default(), self.methods.iter().map(|each| each.name))
        })
    }

    /// Equal for two submissions with the same work. Work that is untouched has none.
    pub fn fingerprint(&self, submission: &Submission, job: &Job) -> Option<String> {
        let work = |job: &Job| {
            let by_hand = job.algo.as_deref() == Some(by_hand::NAME);
            let tree = job.attachments.iter().rfind(|file| by_hand && tree::is_tree(file));
            let set: Vec<String> = job.set.iter().map(|(key, to)| format!("{key}={to}")).collect();
            let shape = tree.map(tree::shape).unwrap_or_default();
            format!("{:?} {set:?} {shape:?}", job.algo)
        };
        let own = match self.assignment.free.is_empty() {
            true => (submission.answers.iter().any(Option::is_some))
                .then(|| format!("{:?}", submission.answers))?,
            false => Some(work(job)).filter(|own| {
                self.start(&submission.student).is_ok_and(|job| *own != work(&job))
            })?,
        };
        // The same settings on two designs are two answers.
        let seed = if let Input::Example { seed, .. } = job.input { seed } else { None };
        Some(format!("{:016x}", hash(&format!("{seed:?} {own}"))))
    }
}
