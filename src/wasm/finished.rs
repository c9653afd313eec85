//! An outcome, as the page holds it.

use wasm_bindgen::prelude::*;

use super::scene;
use crate::analysis::ClockResult;
use crate::api::{Detail, Outcome};
use crate::base::Result;

/// An outcome, kept on this side until the page has taken what it needs.
#[wasm_bindgen]
pub struct Finished(pub(super) Outcome);

impl Finished {
    pub(super) fn clock(&self) -> Option<&ClockResult> {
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
