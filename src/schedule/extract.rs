//! The shortest and longest delay between each pair of a netlist's clocked elements.

use std::collections::{BTreeMap, HashSet};

use super::gating::Bank;
use crate::base::{Error, Result};
use crate::logic::problem::{Edges, Problem};
use crate::logic::timing::{plus, ready};
use crate::model::netlist::{Net, Netlist, Source};
use crate::model::paths::{PathKind, Paths, Role, TimedPath};
use crate::tech::{CornerId, Technology};

const MAX_PATHS: usize = 3_000_000;
pub(crate) const HOST: usize = 0;

/// The timing of the clocked cells. The host launches and captures as a flip-flop does.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Clocked {
    pub clock_to_q_ns: f64,
    pub setup_ns: f64,
    pub hold_ns: f64,
    /// A gate's shortest delay, as a share of its tabulated one.
    pub early_share: f64,
    /// The least and most delay from a clock gate's input to its flip-flops.
    pub propagation_ns: [f64; 2],
}

/// Cells are tabulated from their slowest pin, alone. Another pin, or two at once, is faster.
const EARLY_SHARE: f64 = 0.6;

impl Clocked {
    /// The flip-flop of that name, under a clock of this swing and slew.
    pub fn of(tech: &Technology, flip_flop: &str, swing_v: f64, slew_ps: f64) -> Result<Self> {
        let missing = || {
            Error::setting(
                format!("{} has no {flip_flop} flip-flop", tech.name),
                "Use the 45nm preset.",
            )
        };
        let (fit, _) =
            tech.flip_flop(flip_flop).ok_or_else(missing)?.at(swing_v, CornerId::TYPICAL);
        let [clock_to_q_ns, setup_ns, hold_ns] =
            [fit.clock_to_q_ps, fit.setup_ps, fit.hold_ps].map(|line| line.at(0.0, slew_ps) / 1e3);
        Ok(Self {
            clock_to_q_ns,
            setup_ns,
            hold_ns,
            early_share: EARLY_SHARE,
            propagation_ns: [0.0; 2],
        })
    }
}

/// The vertices of a netlist: the host, then the flip-flops, then the banks' gates.
pub(crate) struct Vertices {
    pub graph: Paths,
    /// For each source, the vertex that launches it. A constant has none.
    pub launching: Vec<Option<usize>>,
    /// Each endpoint, and a vertex that captures it.
    pub captures: Vec<(Net, usize)>,
    /// For each vertex, whether it acts as the clock falls.
    pub is_falling: Vec<bool>,
}

impl Vertices {
    pub fn new(netlist: &Netlist, banks: &[Bank]) -> Self {
        let mut graph = Paths::default();
        let taken: HashSet<&str> = netlist.flops().map(|(flop, _)| netlist.name(flop)).collect();
        let unused = |mut name: String| {
            while taken.contains(name.as_str()) {
                name.push('_');
            }
            name
        };
        graph.add_vertex(unused("host".to_owned()), Role::Host);
        let mut captures: Vec<(Net, usize)> =
            netlist.outputs().iter().map(|&net| (net, HOST)).collect();
        let mut launching: Vec<_> = netlist
            .sources()
            .iter()
            .map(|&source| (source == Source::Input).then_some(HOST))
            .collect();
        let mut is_falling = vec![false];
        for (flop, _) in netlist.flops() {
            launching[flop] = Some(graph.add_vertex(netlist.name(flop).to_owned(), Role::Register));
            is_falling.push(netlist.is_falling(flop));
        }
        captures
            .extend(netlist.flop_pins().filter_map(|(flop, pin)| Some((pin, launching[flop]?))));
        is_falling.extend(
            banks.iter().map(|bank| bank.flops.iter().any(|&flop| netlist.is_falling(flop))),
        );
        for (number, bank) in (1..).zip(banks) {
            let gate = graph.add_vertex(unused(format!("gate{number}")), Role::ClockGate);
            captures.extend(bank.enables.iter().map(|&enable| (enable, gate)));
        }
        Self { graph, launching, captures, is_falling }
    }
}

/// Arrival times from one vertex, over its cone alone.
struct Cone<'a> {
    problem: &'a Problem<'a>,
    delays: &'a [Edges],
    latest: Vec<Edges>,
    /// Negated, so that the latest of these is the earliest arrival.
    earliest: Vec<Edges>,
    nets: Vec<Net>,
}

const NEVER: Edges = [f64::NEG_INFINITY; 2];

impl Cone<'_> {
    fn time_from(&mut self, sources: Vec<Net>) {
        let netlist = self.problem.netlist;
        for net in std::mem::replace(&mut self.nets, sources) {
            (self.latest[net], self.earliest[net]) = (NEVER, NEVER);
        }
        let mut next = 0;
        while let Some(&net) = self.nets.get(next) {
            next += 1;
            let unseen =
                |&&reader: &&Net| std::mem::replace(&mut self.latest[reader], [0.0; 2]) == NEVER;
            self.nets.extend(netlist.readers(net).iter().filter(unseen));
        }
        self.nets.sort_unstable();
        for &net in &self.nets {
            (self.latest[net], self.earliest[net]) = match self.problem.launch_ns.get(net) {
                Some(&launch_ns) => ([launch_ns; 2], [-launch_ns; 2]),
                None => (
                    plus(ready(netlist, &self.latest, net), self.delays[net]),
                    plus(ready(netlist, &self.earliest, net), self.delays[net].map(|delay| -delay)),
                ),
            };
        }
    }
}

/// Paths come sorted by their launching vertex, then the clock paths.
pub(crate) fn extract(
    problem: &Problem,
    delays: &[Edges],
    banks: &[Bank],
    clocked: &Clocked,
) -> Result<Paths> {
    let nets = problem.netlist.net_count();
    let Vertices { mut graph, launching, captures, is_falling } =
        Vertices::new(problem.netlist, banks);
    let (mut captured_by, mut sources_of) =
        (vec![Vec::new(); nets], vec![Vec::new(); graph.names.len()]);
    let mut pin_counts = vec![0; graph.names.len()];
    for &(net, vertex) in &captures {
        captured_by[net].push(vertex);
        pin_counts[vertex] += 1;
    }
    launching.iter().enumerate().for_each(|(source, vertex)| {
        vertex.iter().for_each(|&vertex| sources_of[vertex].push(source))
    });
    let mut cone = Cone {
        problem,
        delays,
        latest: vec![NEVER; nets],
        earliest: vec![NEVER; nets],
        nets: Vec::new(),
    };
    let first_gate = graph.names.len() - banks.len();
    for (from, sources) in sources_of.into_iter().enumerate() {
        cone.time_from(sources);
        // The host, a clock gate, and a flip-flop with an enable or a reset capture several nets each.
        let mut merged: BTreeMap<usize, TimedPath> = BTreeMap::new();
        for (net, to) in
            cone.nets.iter().flat_map(|&net| captured_by[net].iter().map(move |&to| (net, to)))
        {
            let [longest_ns, shortest_ns] =
                [cone.latest[net], cone.earliest[net]].map(|[fall, rise]| fall.max(rise));
            let (kind, logic_ns) = to
                .checked_sub(first_gate)
                .map_or((PathKind::Data, 0.0), |bank| (PathKind::Enable, banks[bank].logic_ns));
            let min_ns = clocked.early_share * (clocked.clock_to_q_ns - shortest_ns + logic_ns)
                - clocked.hold_ns;
            let path = TimedPath {
                from,
                to,
                kind,
                min_ns,
                max_ns: clocked.clock_to_q_ns + longest_ns + logic_ns + clocked.setup_ns,
                between_edges: is_falling[from] != is_falling[to],
            };
            if graph.roles[to] != Role::Register || pin_counts[to] > 1 {
                let known = merged.entry(to).or_insert(path);
                (known.min_ns, known.max_ns) =
                    (known.min_ns.min(path.min_ns), known.max_ns.max(path.max_ns));
            } else {
                graph.paths.push(path);
            }
        }
        graph.paths.extend(merged.into_values());
        check_size(&graph)?;
    }
    add_clock_paths(&mut graph, banks, &launching, clocked.propagation_ns);
    Ok(graph)
}

pub(super) fn check_size(graph: &Paths) -> Result<()> {
    if graph.paths.len() > MAX_PATHS {
        return Err(Error::input(
            format!("more than {MAX_PATHS} pairs of registers are joined by paths"),
            "Schedule one block of the design at a time.",
        ));
    }
    Ok(())
}

pub(super) fn add_clock_paths(
    graph: &mut Paths,
    banks: &[Bank],
    launching: &[Option<usize>],
    [min_ns, max_ns]: [f64; 2],
) {
    for (from, bank) in (graph.names.len() - banks.len()..).zip(banks) {
        let registers = bank.flops.iter().filter_map(|&flop| launching[flop]);
        graph.paths.extend(registers.map(|to| TimedPath {
            from,
            to,
            kind: PathKind::Clock,
            min_ns,
            max_ns,
            between_edges: false,
        }));
    }
}
