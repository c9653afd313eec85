//! What a scaling method is given: each gate's cost at each supply, and when each endpoint is due.

use crate::model::netlist::{Net, Netlist};

/// A time for the falling edge, then for the rising one.
pub(crate) type Edges = [f64; 2];

/// An index into the supplies; 0 is the highest. Sources stay at 0.
pub(crate) type Level = u8;

/// Times are whole multiples of this, so that their sums are exact in any order.
const TICK_NS: f64 = 1.0 / (1u64 << 30) as f64;
/// Added to every due time, to cover the rounding to ticks along a path.
pub(crate) const TOLERANCE_NS: f64 = 256.0 * TICK_NS;

pub(crate) fn on_tick(time_ns: f64) -> f64 {
    (time_ns / TICK_NS).round() * TICK_NS
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    pub delay_ns: Edges,
    pub power: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Problem<'a> {
    pub netlist: &'a Netlist,
    pub supplies_v: Vec<f64>,
    /// For each net, a cost at each level.
    costs: Vec<Cost>,
    pub converter_ns: f64,
    pub converter_power: Vec<f64>,
    /// Whether a net that is due counts as driving the highest supply, as it does into a flip-flop.
    pub converts_endpoints: bool,
    /// When each source settles.
    pub launch_ns: Vec<f64>,
    /// When each net must have settled; infinite unless it is an endpoint.
    pub due_ns: Vec<f64>,
}

impl<'a> Problem<'a> {
    /// Converters are free, sources settle at 0 and nothing is due.
    pub fn new(netlist: &'a Netlist, supplies_v: &[f64], cost: impl Fn(Net, f64) -> Cost) -> Self {
        let mut costs = vec![Cost::default(); netlist.sources().len() * supplies_v.len()];
        for gate in netlist.gates() {
            let exact = supplies_v.iter().map(|&supply_v| cost(gate, supply_v));
            costs.extend(exact.map(|cost| Cost { delay_ns: cost.delay_ns.map(on_tick), ..cost }));
        }
        Self {
            netlist,
            supplies_v: supplies_v.to_vec(),
            costs,
            converter_ns: 0.0,
            converter_power: vec![0.0; netlist.net_count()],
            converts_endpoints: false,
            launch_ns: vec![0.0; netlist.sources().len()],
            due_ns: vec![f64::INFINITY; netlist.net_count()],
        }
    }

    pub fn cost_converters(&mut self, delay_ns: f64, power: impl Fn(Net) -> f64) {
        self.converter_ns = on_tick(delay_ns);
        self.netlist.gates().for_each(|gate| self.converter_power[gate] = power(gate));
    }

    pub fn set_due(&mut self, endpoint: Net, due_ns: f64) {
        self.due_ns[endpoint] = on_tick(due_ns) + TOLERANCE_NS;
    }

    pub fn with_deadline(mut self, deadline_ns: f64) -> Self {
        self.netlist.endpoints().for_each(|endpoint| self.set_due(endpoint, deadline_ns));
        self
    }

    /// Both edges of each gate take the slower one's delay.
    pub fn with_slower_edges(mut self) -> Self {
        for cost in &mut self.costs {
            cost.delay_ns = [cost.delay_ns[0].max(cost.delay_ns[1]); 2];
        }
        self
    }

    pub fn lowest(&self) -> Level {
        (self.supplies_v.len() - 1) as Level
    }

    pub fn has_costed_converters(&self) -> bool {
        self.converter_ns > 0.0
    }

    /// Every gate at `level`.
    pub fn uniform(&self, level: Level) -> Vec<Level> {
        (0..self.netlist.net_count())
            .map(|net| if self.netlist.is_gate(net) { level } else { 0 })
            .collect()
    }

    #[inline]
    pub fn cost(&self, gate: Net, level: Level, converted: bool) -> Cost {
        let Cost { delay_ns: [fall, rise], power } =
            self.costs[gate * self.supplies_v.len() + usize::from(level)];
        let (extra_ns, extra_power) =
            if converted { (self.converter_ns, self.converter_power[gate]) } else { (0.0, 0.0) };
        Cost { delay_ns: [fall + extra_ns, rise + extra_ns], power: power + extra_power }
    }

    /// Whether `gate`, at `level`, would need a converter for being an endpoint.
    #[inline]
    pub fn ends_above(&self, gate: Net, level: Level) -> bool {
        self.converts_endpoints && level > 0 && self.due_ns[gate].is_finite()
    }

    /// Whether `gate`, at `level`, would drive something on a higher supply.
    #[inline]
    pub fn steps_up(&self, levels: &[Level], gate: Net, level: Level) -> bool {
        self.ends_above(gate, level)
            || self.netlist.readers(gate).iter().any(|&reader| levels[reader] < level)
    }

    /// A gate's cost within an assignment, with its converter if it needs one.
    pub fn cost_in(&self, levels: &[Level], gate: Net) -> Cost {
        self.cost(gate, levels[gate], self.steps_up(levels, gate, levels[gate]))
    }

    pub fn delays_ns(&self, levels: &[Level]) -> Vec<Edges> {
        (0..levels.len()).map(|net| self.cost_in(levels, net).delay_ns).collect()
    }

    pub fn power(&self, levels: &[Level]) -> f64 {
        self.netlist.gates().fold(0.0, |sum, gate| sum + self.cost_in(levels, gate).power)
    }

    /// The power saved by moving `gate` down to `level`, converters included.
    pub fn gain(&self, levels: &[Level], gate: Net, level: Level) -> f64 {
        let after = self.cost(gate, level, self.steps_up(levels, gate, level)).power;
        let freed = self.netlist.drivers(gate).iter().filter(|&&driver| {
            let mut others = self.netlist.readers(driver).iter().filter(|&&reader| reader != gate);
            (levels[gate] + 1..=level).contains(&levels[driver])
                && !self.ends_above(driver, levels[driver])
                && others.all(|&reader| levels[reader] >= levels[driver])
        });
        self.cost_in(levels, gate).power - after
            + freed.map(|&driver| self.converter_power[driver]).sum::<f64>()
    }

    /// The first of `candidates` with the least power.
    pub fn lowest_power(&self, candidates: impl IntoIterator<Item = Vec<Level>>) -> Vec<Level> {
        let costed = candidates.into_iter().map(|levels| (self.power(&levels), levels));
        costed
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or_else(|| self.uniform(0), |(_, levels)| levels)
    }
}
