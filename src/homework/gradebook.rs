//! A class's marks side by side: the leaderboard, identical answers, and the table for a gradebook.

use std::collections::BTreeMap;
use std::fmt::Write;

use ordered_float::OrderedFloat;
use serde::Serialize;
use ts_rs::TS;

use super::assignment::Assignment;
use super::marker::Mark;
use crate::write::tables::{self, as_text};

/// A flag names no more students than this.
const MAX_NAMED: usize = 10;

#[derive(Debug, Clone, Serialize, TS)]
#[ts(rename = "GradebookRow")]
struct Row {
    #[serde(flatten)]
    mark: Mark,
    /// The place on the leaderboard, from 1. A submission that earned nothing and could not be run has none.
    rank: Option<u32>,
    /// The students of the other rows with the same work.
    identical_to: Vec<String>,
}

/// A row for each submission, in the order in which they were given.
#[derive(Debug, Clone, Serialize, TS)]
#[ts(export)]
pub struct Gradebook {
    max_points: f64,
    rows: Vec<Row>,
    #[serde(skip)]
    question_columns: Vec<String>,
    #[serde(skip)]
    goal_columns: Vec<String>,
}

fn groups(keys: impl Iterator<Item = Option<String>>) -> impl Iterator<Item = Vec<usize>> {
    let mut groups: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (index, key) in keys.enumerate() {
        key.into_iter().for_each(|key| groups.entry(key).or_default().push(index));
    }
    groups.into_values().filter(|group| group.len() > 1)
}

/// Lower is better: first the points, then the last goal's figure as a share of its bound.
fn standing(mark: &Mark) -> Option<[OrderedFloat<f64>; 2]> {
    let last = mark.goals.last().filter(|goal| goal.barred.is_none()).and_then(|goal| {
        let share = |bound: f64| Some(goal.value? / if bound == 0.0 { 1.0 } else { bound.abs() });
        goal.at_most.map_or_else(|| Some(-share(goal.at_least?)?), share)
    });
    let last = last.map_or(f64::INFINITY, |share| (share * 1e6).round());
    (mark.problem.is_none() || mark.points > 0.0).then_some([-mark.points, last].map(OrderedFloat))
}

impl Gradebook {
    /// Ranks the marks, and flags identical work and students who appear twice.
    pub fn new(assignment: &Assignment, marks: Vec<Mark>) -> Self {
        let mut standings: Vec<_> = marks.iter().filter_map(standing).collect();
        standings.sort_unstable();
        let row = |mark: Mark| {
            let ahead = standing(&mark).map(|own| standings.partition_point(|other| *other < own));
            Row { rank: ahead.map(|ahead| ahead as u32 + 1), identical_to: Vec::new(), mark }
        };
        let mut rows: Vec<Row> = marks.into_iter().map(row).collect();
        for group in groups(rows.iter().map(|row| row.mark.fingerprint.clone())).collect::<Vec<_>>()
        {
            for &own in &group {
                let others = group.iter().filter(|&&other| other != own).take(MAX_NAMED);
                let mut names: Vec<_> =
                    others.map(|&other| rows[other].mark.student.clone()).collect();
                names.extend(
                    (group.len() > MAX_NAMED + 1)
                        .then(|| format!("{} more", group.len() - MAX_NAMED - 1)),
                );
                rows[own].identical_to = names;
            }
        }
        let ids = rows.iter().map(|row| Some(row.mark.student.to_lowercase()));
        for group in groups(ids).collect::<Vec<_>>() {
            for &own in &group {
                rows[own].mark.notes.push(format!("This student has {} rows.", group.len()));
            }
        }
        let goals = (1..).zip(&assignment.goals).flat_map(|(number, goal)| {
            [format!("goal_{number}_points"), format!("goal_{number}_{}", goal.metric)]
        });
        let questions = (1..=assignment.questions.len()).flat_map(|number| {
            [format!("question_{number}_points"), format!("question_{number}_answer")]
        });
        let (question_columns, goal_columns) = (questions.collect(), goals.collect());
        Self { max_points: assignment.max_points(), rows, question_columns, goal_columns }
    }

    /// The table for a gradebook. Students' text stays text.
    pub fn csv(&self) -> String {
        let lead =
            ["student", "points", "max_points", "rank", "identical_to", "problem", "notes", "file"];
        let header =
            [&lead.map(String::from)[..], &self.goal_columns, &self.question_columns].concat();
        let width = header.len();
        let number = |value: Option<f64>| value.map(|value| value.to_string()).unwrap_or_default();
        let rows = self.rows.iter().map(|Row { mark, rank, identical_to }| {
            let mut cells = vec![
                as_text(&mark.student),
                mark.points.to_string(),
                self.max_points.to_string(),
                number(rank.map(f64::from)),
                as_text(&identical_to.join(", ")),
                as_text(mark.problem.as_deref().unwrap_or_default()),
                as_text(&mark.notes.join(" ")),
                as_text(&mark.source),
            ];
            cells.extend(
                mark.goals.iter().flat_map(|each| [Some(each.points), each.value]).map(number),
            );
            cells.resize(lead.len() + self.goal_columns.len(), String::new());
            cells.extend(
                mark.questions.iter().flat_map(|each| [Some(each.points), each.given]).map(number),
            );
            cells.resize(width, String::new());
            cells
        });
        tables::of_rows(std::iter::once(header).chain(rows))
    }

    /// The rows for a person to read.
    pub fn summary(&self) -> String {
        let width = self.rows.iter().map(|row| row.mark.student.chars().count()).max().unwrap_or(0);
        let width = width.clamp(7, 40);
        let mut text = format!("{:width$}  Rank  Points of {}\n", "Student", self.max_points);
        for Row { mark, rank, identical_to } in &self.rows {
            let rank = rank.map_or("-".into(), |rank| rank.to_string());
            let mut remarks: Vec<String> =
                mark.problem.iter().map(|problem| format!("Not marked: {problem}")).collect();
            if !identical_to.is_empty() {
                remarks.push(format!("Identical to {}.", identical_to.join(", ")));
            }
            remarks.extend(mark.notes.iter().cloned());
            let line = format!(
                "{:width$}  {rank:>4}  {:>6}  {}",
                mark.student,
                mark.points,
                remarks.join(" ")
            );
            let _ = writeln!(text, "{}", line.trim_end());
        }
        text
    }
}
