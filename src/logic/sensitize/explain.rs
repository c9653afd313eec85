//! Why a path is false: a smallest set of its needs that no input vector meets together.

use super::Budget;
use super::circuit::Circuit;
use crate::logic::timing::Path;
use crate::model::netlist::{Net, Netlist};

/// `net` must be `value` for the edge to pass `gate`. On the path itself, `gate` is `net`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SideInputCondition {
    pub net: Net,
    pub value: bool,
    pub gate: Net,
}

/// `None` if some vector opens every gate on the path, or if the budget runs out.
pub(crate) fn why_false(
    netlist: &Netlist,
    path: &Path,
    budget: &mut Budget,
) -> Option<Vec<SideInputCondition>> {
    // The path's own values come first, so that they are the first to be dropped.
    let mut conditions: Vec<SideInputCondition> =
        path.iter().map(|&(net, value)| SideInputCondition { net, value, gate: net }).collect();
    for pair in path.windows(2) {
        let (pin, gate) = (pair[0].0, pair[1].0);
        if let Some(controlling) = netlist.kind(gate).controlling() {
            let sides = netlist.drivers(gate).iter().filter(|&&side| side != pin);
            conditions.extend(sides.map(|&net| SideInputCondition {
                net,
                value: !controlling,
                gate,
            }));
        }
    }
    let mut circuit = Circuit::new(netlist);
    let mut contradiction = |conditions: &[SideInputCondition]| -> Option<Vec<SideInputCondition>> {
        let assumed: Vec<_> = conditions.iter().map(|c| circuit.is(c.net, c.value)).collect();
        let refused = !circuit.solve(&assumed, budget)?;
        refused.then(|| {
            conditions
                .iter()
                .zip(&assumed)
                .filter(|&(_, &lit)| circuit.blames(lit))
                .map(|(&c, _)| c)
                .collect()
        })
    };
    let mut core =
        contradiction(&conditions[path.len()..]).or_else(|| contradiction(&conditions))?;
    let mut kept = 0;
    while kept < core.len() {
        let dropped = core.remove(kept);
        if contradiction(&core).is_none() {
            core.insert(kept, dropped);
            kept += 1;
        }
    }
    Some(core)
}
