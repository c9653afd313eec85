//! The only code that knows JavaScript. Jobs and results cross as JSON, geometry as typed arrays.
//! A failure is thrown as the object that [`Error`] serialises to.

mod charts;
mod scene;
mod timing;

use std::cell::RefCell;

use js_sys::Function;
use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::clock::ClockResult;
use crate::error::Result;
use crate::job::Detail;
use crate::{Command, Error, File, Input, Job, Observer, Outcome};

thread_local! {
    static PRESET_SOURCE: RefCell<Option<Function>> = const { RefCell::new(None) };
}

/// `source` answers a file's name with its text, or with nothing.
#[wasm_bindgen(js_name = setPresetSource)]
pub fn set_preset_source(source: Function) {
    PRESET_SOURCE.set(Some(source));
}

/// The text of a file in `presets/`. If the page has yet to fetch it, this fails, and the page
/// fetches it and runs the job again.
pub(crate) fn preset_file(name: &str) -> Result<String> {
    let ask = |source: &Function| source.call1(&JsValue::NULL, &name.into()).ok()?.as_string();
    PRESET_SOURCE.with_borrow(|source| source.as_ref().and_then(ask)).ok_or_else(|| {
        Error::setting(format!("the preset {name} is not loaded"), "Reload the page.")
    })
}

impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        to_js(&error)
    }
}

fn to_js(value: &impl Serialize) -> JsValue {
    let serializer = serde_wasm_bindgen::Serializer::json_compatible();
    value.serialize(&serializer).unwrap_or_default()
}

#[wasm_bindgen]
pub fn catalog() -> JsValue {
    to_js(&crate::job::catalog::catalog())
}

#[wasm_bindgen(js_name = decodeFile)]
pub fn decode_file(name: &str, bytes: &[u8]) -> Result<String> {
    Ok(File::decode(name, bytes)?.text)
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
    let Input::Example { example, size, seed } = &job.input else { return Ok(None) };
    crate::on_demand(|| {
        let generate = match job.command {
            Command::Clock => return Ok(None),
            Command::Scale => crate::logic::examples::generate,
            Command::Schedule => crate::schedule::examples::generate,
            Command::Flow => crate::flow::input::generate,
        };
        generate(example, *size, *seed).map(Some)
    })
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

/// An outcome, kept on this side until the page has taken what it needs.
#[wasm_bindgen]
pub struct Finished(Outcome);

impl Finished {
    fn clock(&self) -> Option<&ClockResult> {
        match &self.0.detail {
            Detail::Clock(result) => Some(result),
            Detail::Flow(result) => Some(&result.clock),
            _ => None,
        }
    }
}

#[wasm_bindgen]
impl Finished {
    /// The file that [`Outcome::export`] writes, as UTF-8.
    pub fn export(&self, format: &str) -> Result<Vec<u8>> {
        self.0.export(format).map(String::into_bytes)
    }

    /// The clock network as typed arrays, if there is one.
    pub fn scene(&self) -> Option<js_sys::Object> {
        self.clock().map(scene::of)
    }

    /// The result's JSON, without the long lists that [`Self::scene`] holds.
    pub fn brief(&mut self) -> Result<String> {
        let mut aside = (Vec::new(), Vec::new(), Vec::new());
        let mut swap = |outcome: &mut Outcome| {
            if let Detail::Clock(result) = &mut outcome.detail {
                let (nodes, wires, sinks) = &mut aside;
                std::mem::swap(nodes, &mut result.network.nodes);
                std::mem::swap(wires, &mut result.network.wires);
                std::mem::swap(sinks, &mut result.design.sinks);
            }
        };
        swap(&mut self.0);
        let json = self.0.export("json");
        swap(&mut self.0);
        json
    }
}

struct Callbacks<'a> {
    sampled: bool,
    progress: &'a Function,
    wants_preview: &'a Function,
    preview: &'a Function,
}

impl Observer for Callbacks<'_> {
    fn progress(&mut self, stage: &str, fraction: f64) {
        let _ = self.progress.call2(&JsValue::NULL, &stage.into(), &fraction.into());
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
) -> Result<Finished> {
    let mut observer = Callbacks { sampled, progress, wants_preview, preview };
    crate::run_with(&Job::parse(job)?, &mut observer).map(Finished)
}
