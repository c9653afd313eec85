//! Studies. The user's files and the answers cross as JSON.

use js_sys::Function;
use wasm_bindgen::prelude::*;

use crate::api::Observer;
use crate::base::{File, Result, json, on_demand};
use crate::study::Study;

struct Progress<'a>(&'a Function);

impl Observer for Progress<'_> {
    fn progress(&mut self, stage: &str, fraction: f64) {
        let _ = self.0.call2(&JsValue::NULL, &stage.into(), &fraction.into());
    }
}

fn read(study: &str, files: &str) -> Result<(Study, Vec<File>)> {
    Ok((Study::parse(study)?, json::read(files, "list of files", "Add the files again.")?))
}

/// The result as JSON, then as CSV.
#[wasm_bindgen(js_name = runStudy)]
pub fn run_study(study: &str, files: &str, progress: &Function) -> Result<Vec<String>> {
    on_demand(|| {
        let (study, files) = read(study, files)?;
        let result = study.run(&files, &mut Progress(progress))?;
        Ok(vec![result.export("json")?, result.export("csv")?])
    })
}

/// The job behind one point of a study.
#[wasm_bindgen(js_name = studyJob)]
pub fn study_job(
    study: &str,
    files: &str,
    case: &str,
    run: &str,
    value: Option<f64>,
) -> Result<String> {
    on_demand(|| {
        let (study, files) = read(study, files)?;
        Ok(study.job(&files, case, run, value)?.to_json())
    })
}
