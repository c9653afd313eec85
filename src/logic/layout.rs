//! Where each net stands in a drawing of the circuit.

use crate::model::netlist::{Net, Netlist};

const PASSES: usize = 8;

/// Each net's column, which is its level, and its height from 0 to 1.
/// Nets move towards their neighbours, which shortens wires and uncrosses them.
pub(super) fn by_level(netlist: &Netlist) -> (Vec<u32>, Vec<f32>) {
    let depths = netlist.depths();
    let mut columns: Vec<Vec<Net>> =
        vec![Vec::new(); depths.iter().max().map_or(0, |&deepest| deepest as usize + 1)];
    depths.iter().enumerate().for_each(|(net, &depth)| columns[depth as usize].push(net));
    let tallest = columns.iter().map(Vec::len).max().unwrap_or(1) as f64;
    let mut rows = vec![0.0; depths.len()];
    columns[0].iter().enumerate().for_each(|(index, &net)| {
        rows[net] = (index as f64 + 0.5) * tallest / columns[0].len() as f64
    });
    for pass in 0..=PASSES {
        let forward = pass.is_multiple_of(2);
        for step in 0..columns.len() {
            let column = &columns[if forward { step } else { columns.len() - 1 - step }];
            let wanted = |&net: &Net| {
                let neighbours = if forward { netlist.drivers(net) } else { netlist.readers(net) };
                let sum: f64 = neighbours.iter().map(|&other| rows[other]).sum();
                (if neighbours.is_empty() { rows[net] } else { sum / neighbours.len() as f64 }, net)
            };
            let mut order: Vec<(f64, Net)> = column.iter().map(wanted).collect();
            order.sort_by(|a, b| a.0.total_cmp(&b.0));
            // Sparse columns spread out more, or deep logic would gather into one band.
            let gap = (0.6 * tallest / order.len() as f64).clamp(1.0, (tallest / 24.0).max(1.0));
            for (row, (_, net)) in spread(&order, gap, tallest).into_iter().zip(order) {
                rows[net] = row;
            }
        }
    }
    (depths, rows.iter().map(|row| ((row / tallest * 1e5).round() / 1e5) as f32).collect())
}

/// The rows nearest the wanted ones, in the same order, `gap` apart and within `height`.
fn spread(wanted: &[(f64, Net)], gap: f64, height: f64) -> Vec<f64> {
    // Less the gaps before it, each row must only be no smaller than the last: pool those that are.
    let mut pools: Vec<(f64, usize)> = Vec::new();
    for (index, &(row, _)) in wanted.iter().enumerate() {
        let mut pool = (row - gap * index as f64, 1);
        while let Some((sum, count)) =
            pools.pop_if(|last| last.0 / last.1 as f64 > pool.0 / pool.1 as f64)
        {
            pool = (pool.0 + sum, pool.1 + count);
        }
        pools.push(pool);
    }
    let last_start = (height - 0.5 - gap * (wanted.len() as f64 - 1.0)).max(0.5);
    let starts = pools.into_iter().flat_map(|(sum, count)| {
        std::iter::repeat_n((sum / count as f64).clamp(0.5, last_start), count)
    });
    starts.enumerate().map(|(index, start)| start + gap * index as f64).collect()
}
