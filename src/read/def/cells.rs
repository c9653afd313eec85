//! Tells what a cell does with the clock: by its Liberty and LEF entries, or failing those by its name.

use std::sync::Arc;

use super::lef::Lef;
use crate::tech::Role;
use crate::tech::library::Library;

const OUTPUT_PINS: &str = "Z ZN X Y Q QN Q_N O OUT GCK GCLK ECK";
const CLOCK_PINS: &str =
    "CK CLK CP CKN CLKN CLK_N CPN CLOCK CLK0 CLK1 CLKA CLKB RW0_CLK R0_CLK W0_CLK";
const LATCH_PINS: &str = "G GN GATE GATE_N E EN";

fn among(list: &str, pin: &str) -> bool {
    list.split(' ').any(|name| name.eq_ignore_ascii_case(pin))
}

pub(crate) struct Cells<'a> {
    pub lef: Lef<'a>,
    pub library: Option<Arc<Library>>,
}

impl Cells<'_> {
    /// `None` unless it passes a clock on.
    pub fn role(&self, cell: &str) -> Option<Role> {
        if let Some(library) =
            self.library.as_ref().filter(|library| library.pin_caps_ff.contains_key(cell))
        {
            return library.cells.iter().find(|known| known.name == cell).map(|known| known.role);
        }
        let name = cell.rsplit("__").next().unwrap_or(cell).to_ascii_lowercase();
        let has = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
        if has(&["clkgate", "icg", "dlclk", "cklnq", "tlatn"]) && !has(&["tlatnx"])
            || name.starts_with("gate_")
        {
            Some(Role::ClockGate)
        } else if has(&["tbuf", "ebuf", "tinv", "einv"]) {
            None
        } else if has(&["inv"]) || name.starts_with("ckn") {
            Some(Role::Inverter)
        } else {
            (has(&["buf", "dly"]) || name.starts_with("ckb")).then_some(Role::Buffer)
        }
    }

    pub fn is_output(&self, cell: &str, pin: &str) -> bool {
        match self.lef.macros.get(cell).and_then(|cell| cell.pins.get(pin)) {
            Some(pin) => pin.is_output,
            None => among(OUTPUT_PINS, pin),
        }
    }

    /// Whether the pin clocks a flip-flop, a latch, a memory or a clock gate.
    pub fn is_clock(&self, cell: &str, pin: &str) -> bool {
        let declared = self.lef.macros.get(cell).and_then(|cell| cell.pins.get(pin));
        let named =
            |parts: &[&str]| parts.iter().any(|part| cell.to_ascii_lowercase().contains(part));
        among(CLOCK_PINS, pin)
            || declared.is_some_and(|pin| pin.is_clock && !pin.is_output)
                && self.role(cell).is_none()
            || among("C", pin) && named(&["df"])
            || among(LATCH_PINS, pin) && named(&["dl", "lat"]) && self.role(cell).is_none()
    }
}
