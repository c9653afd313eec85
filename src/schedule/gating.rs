//! Finds clock gates for a netlist that has none.
//!
//! The rule: where one net, at one value, keeps at least four flip-flops from changing, those
//! share a gate with that net as its enable. Simulation proposes the nets, and SAT proves each.

use std::collections::{BTreeMap, BinaryHeap};

use crate::logic::netlist::{Kind, Net, Netlist};
use crate::logic::random::Random;
use crate::logic::rank::Rank;
use crate::logic::sensitize::{Budget, Circuit};

const SMALLEST_BANK: usize = 4;
/// A gate must stop its clock at least this often.
const LEAST_IDLE_SHARE: f64 = 0.2;
/// How many nets behind each flip-flop are tried as its enable.
const NEAREST_NETS: usize = 128;
const WORDS: usize = 8;

/// A net's value in each of the random patterns.
type Patterns = [u64; WORDS];

/// A clock gate and the flip-flops behind it, each by its output net.
#[derive(Clone, Debug)]
pub(crate) struct Bank {
    pub enable: Net,
    /// The share of cycles in which the clock passes.
    pub activity: f64,
    pub flops: Vec<Net>,
}

fn simulate(netlist: &Netlist) -> Vec<Patterns> {
    let mut random = Random::new(1);
    let mut words: Vec<Patterns> =
        netlist.sources().iter().map(|_| std::array::from_fn(|_| random.word())).collect();
    for gate in netlist.gates() {
        let (kind, pins) = (netlist.kind(gate), netlist.pins(gate));
        let combine = |a: u64, b: u64| {
            kind.controlling().map_or(a ^ b, |one| if one { a | b } else { a & b })
        };
        let word =
            |index: usize| pins.iter().map(|&pin| words[pin][index]).reduce(combine).unwrap_or(0);
        words.push(std::array::from_fn(
            |index| if kind.inverts() { !word(index) } else { word(index) },
        ));
    }
    words
}

/// The nets nearest behind `data`, leaving out mere copies and complements of others.
fn nets_behind(netlist: &Netlist, data: Net, seen_for: &mut [Net], flop: Net) -> Vec<Net> {
    let (mut queue, mut found, mut next) = (vec![data], Vec::new(), 0);
    while let Some(&net) = queue.get(next).filter(|_| found.len() < NEAREST_NETS) {
        next += 1;
        if !netlist.is_gate(net) || !matches!(netlist.kind(net), Kind::Buf | Kind::Not) {
            found.push(net);
        }
        queue.extend(
            netlist
                .drivers(net)
                .iter()
                .filter(|&&pin| std::mem::replace(&mut seen_for[pin], flop) != flop),
        );
    }
    found
}

/// For each net and value: how often it holds, and the flip-flops that never changed while it did.
type Candidates = BTreeMap<(Net, bool), (f64, Vec<(Net, Net)>)>;

fn candidates(netlist: &Netlist, usable: impl Fn(Net) -> bool) -> Candidates {
    let words = simulate(netlist);
    let mut seen_for = vec![Net::MAX; netlist.net_count()];
    let mut candidates = Candidates::new();
    for (flop, data) in netlist.flops() {
        for net in
            nets_behind(netlist, data, &mut seen_for, flop).into_iter().filter(|&net| usable(net))
        {
            for value in [false, true] {
                let idle = words[net].map(|word| if value { word } else { !word });
                let share = f64::from(idle.iter().map(|word| word.count_ones()).sum::<u32>())
                    / (64 * WORDS) as f64;
                if share >= LEAST_IDLE_SHARE
                    && (0..WORDS)
                        .all(|index| idle[index] & (words[flop][index] ^ words[data][index]) == 0)
                {
                    candidates
                        .entry((net, value))
                        .or_insert((share, Vec::new()))
                        .1
                        .push((flop, data));
                }
            }
        }
    }
    candidates
}

/// Banks whose enables are `usable`, those that stop the most clock edges first.
pub(crate) fn find_banks(netlist: &Netlist, usable: impl Fn(Net) -> bool) -> Vec<Bank> {
    let candidates = candidates(netlist, usable);
    let mut queue: BinaryHeap<_> = candidates
        .iter()
        .map(|(&key, (share, flops))| (Rank(share * flops.len() as f64), key))
        .collect();
    let (mut circuit, mut budget) = (Circuit::new(netlist), Budget::millions(200.0));
    let (mut banks, mut gated) = (Vec::new(), vec![false; netlist.net_count()]);
    while let Some((rank, (enable, value))) = queue.pop() {
        let (share, flops) = &candidates[&(enable, value)];
        let mut free: Vec<(Net, Net)> =
            flops.iter().copied().filter(|&(flop, _)| !gated[flop]).collect();
        if free.len() < SMALLEST_BANK {
            continue;
        } else if share * (free.len() as f64) < rank.0 {
            queue.push((Rank(share * free.len() as f64), (enable, value)));
            continue;
        }
        free.retain(|&(flop, data)| {
            [false, true].iter().all(|&old| {
                circuit.allows(&[(enable, value), (flop, old), (data, !old)], &mut budget)
                    == Some(false)
            })
        });
        if free.len() >= SMALLEST_BANK {
            free.iter().for_each(|&(flop, _)| gated[flop] = true);
            banks.push(Bank {
                enable,
                activity: 1.0 - share,
                flops: free.iter().map(|&(flop, _)| flop).collect(),
            });
        }
    }
    banks
}
