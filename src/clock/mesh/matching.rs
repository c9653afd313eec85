//! Matches the domains' delays with a chain of buffers above each (Algorithms 11 and 13).

use super::premesh::{Assembly, Chain, Sizing};
use crate::analysis::{Engine, Timing};
use crate::base::{Error, Result};
use crate::model::Network;

/// The search ends when the nodes of the networks tried come to this many times the design's sinks.
const MAX_WORK: usize = 800;
/// If the slew at a chain's end moves by less than this share, its whole domain moves with it.
const SAME_SLEW: f64 = 0.05;
const MAX_IN_PARALLEL: u32 = 8;

/// By operating corner, each edge counting as one, then by domain: the earliest and the latest sink.
#[derive(Clone, Default)]
struct Delays(Vec<Vec<[f64; 2]>>);

impl Delays {
    fn latest(&self, corner: usize, domain: usize) -> f64 {
        self.0[corner][domain][1]
    }

    /// The domains at one operating corner, latest first.
    fn order(&self, corner: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.0[corner].len()).collect();
        order.sort_by(|&a, &b| self.latest(corner, b).total_cmp(&self.latest(corner, a)));
        order
    }

    fn skew_at(&self, corner: usize) -> f64 {
        let extreme = |end: usize, sign: f64| {
            self.0[corner].iter().map(|span| sign * span[end]).fold(f64::MIN, f64::max)
        };
        extreme(1, 1.0) + extreme(0, -1.0)
    }

    fn worst_corner(&self) -> usize {
        (0..self.0.len()).max_by(|&a, &b| self.skew_at(a).total_cmp(&self.skew_at(b))).unwrap_or(0)
    }

    fn skew_ps(&self) -> f64 {
        self.skew_at(self.worst_corner())
    }
}

/// By operating corner, then by domain: the arrival and the slew where its chain ends.
type Head = Vec<Vec<(f64, f64)>>;

pub(super) struct Matcher<'a> {
    assembly: &'a Assembly<'a>,
    skew_ps: f64,
    chains: Vec<Chain>,
    delays: Delays,
    /// What the whole analysis last added to the estimate. The search runs on the estimate plus this.
    correction: Delays,
    /// The last chains that were estimated whole and taken.
    known: Option<(Head, Delays)>,
    /// The nodes in the last network that was built whole.
    nodes: usize,
    work: usize,
}

impl<'a> Matcher<'a> {
    pub fn new(assembly: &'a Assembly<'a>, skew_ps: f64) -> Self {
        let (delays, correction) = Default::default();
        Self {
            assembly,
            skew_ps,
            chains: Vec::new(),
            delays,
            correction,
            known: None,
            nodes: 0,
            work: 0,
        }
    }

    pub fn run(mut self, sizing: Sizing) -> Result<Network> {
        let problem = self.assembly.problem;
        let mut best: Option<(f64, Network)> = None;
        for _ in 0..3 {
            match sizing {
                Sizing::UpFromSmallest => self.match_at_one_corner()?,
                Sizing::DownFromLargest => self.match_at_all_corners()?,
            }
            let Some(network) = self.assembly.network(&self.chains) else { break };
            let measured = self.spans(&network, &Engine::of(problem).time_all(problem, &network)?);
            let rows = measured.0.iter().zip(&self.delays.0);
            self.correction.0.resize(measured.0.len(), vec![[0.0; 2]; self.chains.len()]);
            for (correction, (measured, expected)) in self.correction.0.iter_mut().zip(rows) {
                for (correction, (measured, expected)) in
                    correction.iter_mut().zip(measured.iter().zip(expected))
                {
                    *correction = [0, 1].map(|end| correction[end] + measured[end] - expected[end]);
                }
            }
            if best.as_ref().is_none_or(|best| measured.skew_ps() < best.0) {
                best = Some((measured.skew_ps(), network));
            }
            let as_expected = (measured.skew_ps() - self.delays.skew_ps()).abs() < 0.01;
            if as_expected || measured.skew_ps() <= self.skew_ps {
                break;
            }
        }
        best.map(|best| best.1)
            .ok_or_else(|| Error::setting("no buffer can drive the mesh", "Loosen slew_ps."))
    }

    fn spans(&self, network: &Network, timings: &[Timing]) -> Delays {
        let at = |arrival_ps: &Vec<f64>| {
            let mut spans = vec![[f64::MAX, f64::MIN]; self.assembly.domains.len()];
            for (node, &arrival_ps) in network.nodes.iter().zip(arrival_ps) {
                if let Some(span) =
                    node.sink.map(|sink| &mut spans[self.assembly.domain_of[sink as usize]])
                {
                    *span = [span[0].min(arrival_ps), span[1].max(arrival_ps)];
                }
            }
            spans
        };
        let edges = timings.iter().flat_map(|timing| {
            [
                &timing.arrival_ps,
                timing.falling.as_ref().map_or(&timing.arrival_ps, |edge| &edge.arrival_ps),
            ]
        });
        Delays(edges.map(at).collect())
    }

    fn estimates(&self, network: &Network) -> Result<Vec<Timing>> {
        Engine::Elmore.time_all(self.assembly.problem, network)
    }

    /// The known delays, moved as the chains' ends have, which spares an estimate of every mesh.
    fn shifted(&self, head: &Head) -> Option<Delays> {
        let (known, delays) = self.known.as_ref()?;
        let mut delays = delays.clone();
        for (row, spans) in delays.0.iter_mut().enumerate() {
            for (span, (before, now)) in
                spans.iter_mut().zip(known[row / 2].iter().zip(&head[row / 2]))
            {
                ((now.1 - before.1).abs() <= SAME_SLEW * before.1).then_some(())?;
                *span = span.map(|ps| ps + now.0 - before.0);
            }
        }
        Some(delays)
    }

    /// Takes the chains as `change` leaves them, if they hold the slew and `accept` likes their delays.
    fn attempt(
        &mut self,
        change: impl FnOnce(&mut Vec<Chain>),
        accept: impl FnOnce(&Delays, &Delays) -> bool,
    ) -> Result<bool> {
        let mut chains = self.chains.clone();
        change(&mut chains);
        let affordable = self.work <= MAX_WORK * self.assembly.problem.design.sinks.len().max(30);
        let Some(head) = affordable.then(|| self.assembly.head(&chains)).flatten() else {
            return Ok(false);
        };
        let ends = |timing: Timing| {
            timing.arrival_ps.into_iter().zip(timing.slew_ps).take(chains.len()).collect()
        };
        let head: Head = self.estimates(&head)?.into_iter().map(ends).collect();
        let (mut delays, known) = match self.shifted(&head) {
            Some(delays) => (delays, None),
            None => {
                let Some(network) = self.assembly.network(&chains) else { return Ok(false) };
                self.nodes = network.nodes.len();
                let delays = self.spans(&network, &self.estimates(&network)?);
                (delays.clone(), Some((head, delays)))
            }
        };
        self.work += self.nodes;
        for (span, correction) in
            delays.0.iter_mut().flatten().zip(self.correction.0.iter().flatten())
        {
            *span = [span[0] + correction[0], span[1] + correction[1]];
        }
        let accepted = accept(&self.delays, &delays);
        if accepted {
            (self.chains, self.delays) = (chains, delays);
            self.known = known.or(self.known.take());
        }
        Ok(accepted)
    }

    fn start(&mut self, size: impl Fn(usize) -> usize) -> Result<()> {
        let first: Vec<Chain> =
            (0..self.assembly.domains.len()).map(|domain| vec![(size(domain), 1)]).collect();
        self.work = 0;
        self.attempt(|chains| *chains = first, |_, _| true).map(drop)
    }

    fn size_count(&self, domain: usize) -> usize {
        self.assembly.domains[domain].buffering.sizes.len()
    }

    /// Algorithm 11: each early domain gets smallest buffers until it is near the latest, then larger ones.
    fn match_at_one_corner(&mut self) -> Result<()> {
        let assembly = self.assembly;
        self.start(|domain| assembly.domains[domain].least_size)?;
        let order = self.delays.order(0);
        for &early in order[1..].iter().rev() {
            if self.delays.skew_ps() <= self.skew_ps {
                break;
            }
            let lag_ps = |delays: &Delays| delays.latest(0, order[0]) - delays.latest(0, early);
            let half_ps = 0.5 * self.skew_ps;
            let later =
                |old: &Delays, new: &Delays| lag_ps(new) < lag_ps(old) && lag_ps(new) >= -half_ps;
            let mut size = 0;
            while lag_ps(&self.delays) > half_ps && size < self.size_count(early) {
                let added = self.attempt(|chains| chains[early].insert(0, (size, 1)), later)?;
                size = if added { 0 } else { size + 1 };
            }
            // A larger buffer slows the one before it.
            for link in 1..self.chains[early].len() {
                while lag_ps(&self.delays) > 0.0
                    && self.chains[early][link].0 + 1 < self.size_count(early)
                    && self.attempt(|chains| chains[early][link].0 += 1, later)?
                {}
            }
        }
        Ok(())
    }

    /// Algorithm 13, lines 6 to 26.
    fn match_at_all_corners(&mut self) -> Result<()> {
        let largest: Vec<usize> =
            (0..self.assembly.domains.len()).map(|domain| self.size_count(domain) - 1).collect();
        self.start(|domain| largest[domain])?;
        // A domain that is the latest at every corner wastes the limit at all but one of them.
        let last_everywhere = |delays: &Delays| {
            let last = delays.order(0)[0];
            (0..delays.0.len()).all(|corner| delays.order(corner)[0] == last).then_some(last)
        };
        let last = last_everywhere(&self.delays).filter(|_| largest.len() > 1);
        while last.is_some() && last_everywhere(&self.delays) == last {
            let deepen = |chains: &mut Vec<Chain>| {
                for (domain, chain) in
                    chains.iter_mut().enumerate().filter(|(domain, _)| Some(*domain) != last)
                {
                    chain.insert(0, (largest[domain], 1));
                }
            };
            if !self.attempt(deepen, |_, _| true)? {
                break;
            }
        }
        let less_skew = |old: &Delays, new: &Delays| new.skew_ps() < old.skew_ps() - 1e-6;
        for domain in self.delays.order(self.delays.worst_corner()) {
            for link in 0..self.chains[domain].len() {
                while self.chains[domain][link].0 > 0
                    && self.attempt(|chains| chains[domain][link].0 -= 1, less_skew)?
                {
                }
            }
        }
        let latest = self.delays.order(self.delays.worst_corner())[0];
        while self.chains[latest][0].1 < MAX_IN_PARALLEL
            && self.attempt(|chains| chains[latest][0].1 += 1, less_skew)?
        {}
        Ok(())
    }
}
