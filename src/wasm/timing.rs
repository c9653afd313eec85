//! Waveforms, balanced merges, and Monte Carlo samples shared among workers. All cross as JSON.

use wasm_bindgen::prelude::*;

use super::finished::Finished;
use crate::api::sample_task::{self as task, Task};
use crate::base::{Result, on_demand};
use crate::clock::by_hand::balance::balance;
use crate::model::network::NodeId;

#[wasm_bindgen]
impl Finished {
    pub fn waveforms(&self, nodes: &[u32]) -> Result<String> {
        let waveforms = self.clock().map(|result| result.waveforms(nodes)).transpose()?;
        Ok(serde_json::to_string(&waveforms.unwrap_or_default()).unwrap_or_default())
    }

    /// Where the tapping point `node` must go for its two sides to have equal delay.
    pub fn balance(&self, node: u32) -> Result<String> {
        on_demand(|| {
            let subject = self.clock().map(|result| &*result.subject);
            let found = subject.map(|(problem, network)| balance(problem, network, NodeId(node)));
            Ok(serde_json::to_string(&found.transpose()?).unwrap_or_default())
        })
    }

    /// What a [`SampleTask`] is made from, if the outcome still lacks samples.
    #[wasm_bindgen(js_name = sampleTask)]
    pub fn sample_task(&self) -> Option<String> {
        self.clock()?.variation.as_ref()?;
        on_demand(|| task::write(&self.0))
    }

    pub fn merge(&mut self, samples: &str) -> Result<(), JsError> {
        on_demand(|| {
            task::merge(&mut self.0, serde_json::from_str(samples)?);
            Ok(())
        })
    }
}

#[wasm_bindgen]
pub struct SampleTask(Task);

#[wasm_bindgen]
impl SampleTask {
    #[wasm_bindgen(constructor)]
    pub fn new(text: &str) -> Result<Self> {
        on_demand(|| Task::read(text).map(Self))
    }

    pub fn samples(&self, first: u32, end: u32) -> Result<String> {
        on_demand(|| Ok(serde_json::to_string(&self.0.samples(first..end)?).unwrap_or_default()))
    }
}
