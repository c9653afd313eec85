//! Runs a submission again, and gives it points.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::assignment::{ALGO, Assignment};
use super::collect::Entry;
use super::goal::{GoalMark, Need};
use super::question::{Question, QuestionMark, Settings};
use super::rules::Rules;
use super::submission::student_in;
#[cfg(target_arch = "wasm32")]
use super::submission::{Submission, tidy_id};
use crate::api::{self, Job};
use crate::base::{Error, Limit, Result, quoted, unknown};

/// Whose design an assignment is tried on before there are any students.
const TRIAL_STUDENT: &str = "student";

/// What one submission earned.
#[derive(Debug, Clone, Default, Serialize, Deserialize, TS)]
#[ts(export, rename = "SubmissionMark")]
pub struct Mark {
    pub(super) student: String,
    /// The file or link that it came from.
    pub(super) source: String,
    pub(super) points: f64,
    pub(super) goals: Vec<GoalMark>,
    pub(super) questions: Vec<QuestionMark>,
    /// Why it could not be marked.
    pub(super) problem: Option<String>,
    /// What the lecturer should know of it.
    pub(super) notes: Vec<String>,
    /// Equal for identical work.
    pub(super) fingerprint: Option<String>,
}

/// The part of an outcome that marking needs.
#[derive(Clone)]
struct Figures {
    metrics: BTreeMap<String, f64>,
    limits: Vec<Limit>,
}

impl Figures {
    fn of(job: &Job) -> Result<Self> {
        let outcome = api::run(job)?;
        Ok(Self {
            metrics: outcome.numeric_metrics().into_iter().collect(),
            limits: outcome.limits,
        })
    }

    fn get(&self, metric: &str) -> Result<f64> {
        let found = self.metrics.get(metric).copied();
        found.ok_or_else(|| unknown("figure", metric, self.metrics.keys().map(String::as_str)))
    }

    /// Why no figure of this run can count. An unfinished tree, for one, has no skew and no wire.
    fn fault(&self) -> Option<String> {
        let limit = self.limits.iter().find(|limit| !limit.met && is_fault(limit))?;
        Some(match limit.unit.as_str() {
            "" => format!("there are {} ({})", limit.name, limit.value),
            unit => format!("the {} are broken by {:.4} {unit}", limit.name, limit.value),
        })
    }

    /// The first limit that is missed. Those that the `given` job has stand, whatever a free
    /// setting or method made of them.
    fn missed_limit(&self, given: &Self) -> Option<String> {
        let in_given = |name: &str| given.limits.iter().any(|limit| limit.name == name);
        let keeps = |set: &Limit| {
            self.limits
                .iter()
                .find(|own| own.name == set.name)
                .is_some_and(|own| (own.met && own.limit <= set.limit) || own.value <= set.limit)
        };
        let missed = (given.limits.iter().find(|set| !is_fault(set) && !keeps(set)))
            .or_else(|| self.limits.iter().find(|own| !own.met && !in_given(&own.name)))?;
        let bound = format!("{} {}", (missed.limit * 1e3).round() / 1e3, missed.unit);
        Some(format!("the {} limit of {} is not kept", missed.name, bound.trim_end()))
    }
}

/// Whether it counts violations, as opposed to bounding a figure that a designer may trade.
fn is_fault(limit: &Limit) -> bool {
    limit.limit == 0.0 && (limit.unit.is_empty() || limit.name == "constraints")
}

/// Marks the submissions to one assignment.
pub struct Marker {
    rules: Rules,
    /// The runs that goals and questions refer to, by seed, method and settings.
    references: BTreeMap<String, Figures>,
}

impl Marker {
    /// A marker that has run nothing yet.
    pub fn new(assignment: Assignment) -> Self {
        Self { rules: Rules::new(assignment), references: BTreeMap::new() }
    }

    /// The assignment that it marks.
    pub fn assignment(&self) -> &Assignment {
        &self.rules.assignment
    }

    /// Runs all that the assignment refers to, so that a slip in it is not blamed on the students.
    /// Returns the right answers to its questions, on one student's design.
    pub fn verify(&mut self) -> Result<Vec<Vec<f64>>> {
        let Assignment { goals, questions, .. } = self.assignment().clone();
        let given = self.reference(TRIAL_STUDENT, None, &Settings::new())?;
        // These can add figures that the job lacks as it is given.
        let may_add =
            [ALGO, "samples", "yield_pct"].iter().any(|key| self.assignment().is_free(key));
        for goal in &goals {
            if let Some(algo) = &goal.times {
                self.reference(TRIAL_STUDENT, Some(algo), &Settings::new())?.get(&goal.metric)?;
            } else if !may_add {
                given.get(&goal.metric)?;
            }
        }
        questions.iter().map(|question| self.right_answers(TRIAL_STUDENT, question)).collect()
    }

    /// A submission that cannot be read or run earns nothing, and its mark says why.
    pub fn mark(&mut self, entry: &Entry) -> Mark {
        let mut mark = Mark { source: entry.source.clone(), ..Mark::default() };
        if let Err(problem) = self.fill(&mut mark, entry) {
            mark.problem = Some(problem);
        }
        if mark.student.is_empty() {
            mark.student = student_in(&entry.text).unwrap_or_else(|| entry.student());
        }
        let goals = mark.goals.iter().map(|goal| goal.points);
        let sum: f64 = goals.chain(mark.questions.iter().map(|question| question.points)).sum();
        Mark { points: (sum * 1e6).round() / 1e6 + 0.0, ..mark }
    }

    fn fill(&mut self, mark: &mut Mark, entry: &Entry) -> Result<(), String> {
        let text = |error: Error| error.to_string();
        let submission = entry.submission()?;
        let student = &submission.student;
        mark.student.clone_from(student);
        let title = &self.assignment().title;
        if let Some(other) = submission.assignment.as_ref().filter(|other| *other != title) {
            mark.notes.push(format!("It was made for {}.", quoted(other)));
        }
        // The answers count even if the work cannot be run.
        for (index, question) in self.assignment().questions.clone().iter().enumerate() {
            mark.questions.push(match submission.answers.get(index).copied().flatten() {
                Some(given) => {
                    question.mark(given, self.right_answers(student, question).map_err(text)?)
                }
                None => QuestionMark::default(),
            });
        }
        let job = self.rules.job(&submission).map_err(text)?;
        mark.fingerprint = self.rules.fingerprint(&submission, &job);
        if !self.assignment().goals.is_empty() {
            mark.goals = self.goals(student, &Figures::of(&job).map_err(text)?).map_err(text)?;
        }
        Ok(())
    }

    fn goals(&mut self, student: &str, own: &Figures) -> Result<Vec<GoalMark>> {
        let mut marks: Vec<GoalMark> = Vec::new();
        for goal in self.assignment().goals.clone() {
            let scale = match &goal.times {
                Some(algo) => {
                    self.reference(student, Some(algo), &Settings::new())?.get(&goal.metric)?
                }
                None => 1.0,
            };
            let mut barred = own.fault();
            if barred.is_none() && goal.needs.contains(&Need::Limits) {
                barred = own.missed_limit(&self.reference(student, None, &Settings::new())?);
            }
            if barred.is_none() && goal.needs.contains(&Need::EarlierGoals) {
                let missed = marks.iter().position(|mark| !mark.met);
                barred = missed.map(|index| format!("goal {} is missed", index + 1));
            }
            marks.push(goal.mark(own.get(&goal.metric).ok(), scale, barred));
        }
        Ok(marks)
    }

    fn right_answers(&mut self, student: &str, question: &Question) -> Result<Vec<f64>> {
        question
            .right_answers(|algo, set| self.reference(student, algo, set)?.get(&question.metric))
    }

    /// The figures of the job that a student is given, under another method and settings.
    fn reference(&mut self, student: &str, algo: Option<&str>, set: &Settings) -> Result<Figures> {
        let design = if self.assignment().per_student { student } else { "" };
        let key = format!("{design:?} {algo:?} {set:?}");
        if let Some(figures) = self.references.get(&key) {
            return Ok(figures.clone());
        }
        let mut job = self.rules.start(student)?;
        if let Some(algo) = algo {
            job = self.rules.with_method(job, algo)?;
        }
        job.set.extend(set.clone());
        let figures = Figures::of(&job)?;
        self.references.insert(key, figures.clone());
        Ok(figures)
    }
}

/// What only the page asks for.
#[cfg(target_arch = "wasm32")]
impl Marker {
    /// The job that a submission is marked by.
    pub(crate) fn job(&self, submission: &Submission) -> Result<Job> {
        self.rules.job(submission)
    }

    /// The file and the link fragment to hand in.
    pub(crate) fn hand_in(&self, work: Submission, student: &str) -> Result<[String; 2]> {
        let submission = Submission { student: tidy_id(student), ..work };
        Ok(submission.written(&self.assignment().title, self.job(&submission)?))
    }

    /// How a built-in method does against the goals. Without one, how the untouched job does.
    pub(crate) fn trial(&mut self, algo: Option<&str>) -> Result<Mark> {
        let figures = self.reference(TRIAL_STUDENT, algo, &Settings::new())?;
        let goals = self.goals(TRIAL_STUDENT, &figures)?;
        Ok(Mark { points: goals.iter().map(|goal| goal.points).sum(), goals, ..Mark::default() })
    }
}
