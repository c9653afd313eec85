//! The only code that knows JavaScript. Jobs and results cross as JSON, geometry as typed arrays.
//! A failure is thrown as the object that `Error` serialises to.

mod charts;
mod convert;
mod finished;
mod homework;
mod scene;
mod studies;
mod timing;

use std::cell::RefCell;

use convert::to_js;
use finished::Finished;
use js_sys::Function;
use wasm_bindgen::prelude::*;

use crate::api::{self, Input, Job, Observer, Outcome};
use crate::base::{File, Remark, Result, on_demand};
use crate::read::kind::FileKind;
use crate::tech::presets;

thread_local! {
    static PRESET_SOURCE: RefCell<Option<Function>> = const { RefCell::new(None) };
}

/// `source` answers a file's name with its text, or with nothing.
#[wasm_bindgen(js_name = setPresetSource)]
pub fn set_preset_source(source: Function) {
    PRESET_SOURCE.set(Some(source));
    presets::FETCH.get_or_init(|| fetch_preset);
}

fn fetch_preset(name: &str) -> Option<String> {
    PRESET_SOURCE.with_borrow(|source| {
        source.as_ref()?.call1(&JsValue::NULL, &name.into()).ok()?.as_string()
    })
}

#[wasm_bindgen]
pub fn catalog() -> JsValue {
    to_js(&api::catalog::catalog())
}

#[wasm_bindgen(js_name = decodeFile)]
pub fn decode_file(name: &str, bytes: &[u8]) -> Result<String> {
    Ok(File::decode(name, bytes)?.text)
}

/// What a file is, as a `FileKind`.
#[wasm_bindgen(js_name = fileKind)]
pub fn file_kind(text: &str) -> JsValue {
    to_js(&FileKind::of(text))
}

/// A job file, a result file or a link, as the text of a job file.
#[wasm_bindgen(js_name = parseJob)]
pub fn parse_job(text: &str) -> Result<String> {
    Ok(Job::parse(text)?.to_json())
}

/// The netlist or the table of paths that a job's example stands for.
#[wasm_bindgen(js_name = exampleText)]
pub fn example_text(job: &str) -> Result<Option<String>> {
    let job = Job::parse(job)?;
    let Input::Example { .. } = &job.input else { return Ok(None) };
    on_demand(|| Ok(job.input_text()?.map(String::from)))
}

#[wasm_bindgen(js_name = linkFragment)]
pub fn link_fragment(job: &str) -> Result<String> {
    Ok(Job::parse(job)?.to_fragment())
}

#[wasm_bindgen(js_name = newSeed)]
pub fn new_seed() -> u32 {
    // Short enough to read out to a class.
    getrandom::u32().unwrap_or(1) % 10_000
}

struct Callbacks<'a> {
    sampled: bool,
    progress: &'a Function,
    wants_preview: &'a Function,
    preview: &'a Function,
    remark: &'a Function,
}

impl Observer for Callbacks<'_> {
    fn progress(&mut self, stage: &str, fraction: f64) {
        let _ = self.progress.call2(&JsValue::NULL, &stage.into(), &fraction.into());
    }

    fn remark(&mut self, remark: &Remark) {
        let _ = self.remark.call1(&JsValue::NULL, &to_js(remark));
    }

    fn draws_samples(&mut self) -> bool {
        !self.sampled
    }

    fn wants_preview(&mut self) -> bool {
        self.wants_preview.call0(&JsValue::NULL).is_ok_and(|answer| answer.is_truthy())
    }

    fn preview(&mut self, best_so_far: Outcome) {
        let _ = self.preview.call1(&JsValue::NULL, &Finished(best_so_far).into());
    }
}

/// Unless `sampled`, Monte Carlo samples are left for the caller to draw.
#[wasm_bindgen]
pub fn run(
    job: &str,
    sampled: bool,
    progress: &Function,
    wants_preview: &Function,
    preview: &Function,
    remark: &Function,
) -> Result<Finished> {
    let mut observer = Callbacks { sampled, progress, wants_preview, preview, remark };
    api::run_with(&Job::parse(job)?, &mut observer).map(Finished)
}
