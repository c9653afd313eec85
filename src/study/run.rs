//! Runs every job of a study.

use std::collections::BTreeSet;

use super::figures::Figures;
use super::file::{Study, allows};
use super::points::Point;
use super::result::StudyResult;
use crate::api::{self, Job, Observer};
use crate::base::{Error, ErrorKind, File, Result, quoted};
use crate::tech::{Tech, presets};

impl Study {
    /// `files` are the paper's own inputs, as far as the user has them.
    pub fn run(&self, files: &[File], observer: &mut dyn Observer) -> Result<StudyResult> {
        self.check_files(files)?;
        // The page fetches a preset when it is first asked for, and then starts again.
        for tech in self.runs.iter().filter_map(|run| run.tech.as_ref().or(self.tech.as_ref())) {
            if let Tech::Preset(name) = tech {
                presets::preset(name)?;
            }
        }
        let (mut points, wanted) = (self.empty_points(), self.figures());
        let count = points.len() as f64;
        for (index, point) in points.iter_mut().enumerate() {
            observer.progress(&format!("{} on {}", point.run, point.case), index as f64 / count);
            let job = self.job(files, &point.case, &point.run, point.value)?;
            match fill(point, &job, &wanted) {
                Err(error) if error.kind == ErrorKind::Input || presets::is_not_loaded(&error) => {
                    return Err(error);
                }
                filled => point.error = filled.err().map(|error| error.to_string()),
            }
        }
        check_figures(&points, &wanted)?;
        let (chart, chart_points) = self.chart(&points);
        let cases = |is_own: bool| {
            let cases = self
                .cases
                .iter()
                .filter(|case| case.stand_in && case.own_file(files).is_some() == is_own);
            cases.map(|case| case.name.clone()).collect()
        };
        Ok(StudyResult {
            format: "voltree-study-result",
            version: 1,
            name: self.name.clone(),
            title: self.title.clone(),
            source: self.source.clone(),
            text: self.text.clone(),
            assumptions: self.assumptions.clone(),
            stand_ins: cases(false),
            own_inputs: cases(true),
            claims: self.claims.iter().map(|claim| claim.judge(&points)).collect(),
            heights: points.iter().map(|point| self.height(point, &points)).collect(),
            points,
            chart,
            chart_points,
        })
    }

    fn empty_points(&self) -> Vec<Point> {
        let mut points = Vec::new();
        for case in &self.cases {
            for run in self.runs.iter().filter(|run| allows(&run.cases, &case.name)) {
                let point = |value| Point {
                    case: case.name.clone(),
                    run: run.name.clone(),
                    value,
                    ..Point::default()
                };
                points.extend(self.values(run).into_iter().map(point));
            }
        }
        points
    }

    fn figures(&self) -> BTreeSet<&String> {
        let plotted = std::iter::once(&self.plot.y).chain(&self.plot.x);
        plotted.chain(self.claims.iter().flat_map(|claim| claim.figures())).collect()
    }
}

fn fill(point: &mut Point, job: &Job, wanted: &BTreeSet<&String>) -> Result<()> {
    let outcome = api::run(job)?;
    let figures = Figures::of(&outcome);
    point.figures.extend(outcome.numeric_metrics());
    point
        .figures
        .extend(wanted.iter().filter_map(|&name| Some((name.clone(), figures.get(name)?))));
    point.missed =
        outcome.limits.iter().filter(|limit| !limit.met).map(|limit| limit.name.clone()).collect();
    Ok(())
}

/// Refuses a study of which nothing ran, or that names a figure which no result has.
fn check_figures(points: &[Point], wanted: &BTreeSet<&String>) -> Result<()> {
    let Some(ran) = points.iter().find(|point| point.error.is_none()) else {
        let first = points.first().and_then(|point| point.error.clone()).unwrap_or_default();
        return Err(Error::setting(
            "none of the study's jobs could run",
            format!("The first says: {first}"),
        ));
    };
    match wanted.iter().find(|name| points.iter().all(|point| point.get(name).is_none())) {
        Some(name) => {
            let known: Vec<&str> = ran.figures.keys().map(String::as_str).collect();
            let cure = format!("Give a path into a result, or one of {}.", known.join(", "));
            Err(Error::input(format!("no result has the figure {}", quoted(name)), cure))
        }
        None => Ok(()),
    }
}
