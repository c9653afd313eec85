//! A tree with as many buffers above every pin, whose stages each balance their own wires.
//!
//! Wire is never used here to make up for a cell's delay, as that holds at one corner only. What
//! differs between the stages of a level is left for tuning, which can add delay of either kind.

use crate::clock::buffering::Buffering;
use crate::clock::engine::{Forest, Id, Metric, Pairing, Subtree};
use crate::clock::greedy_dme;

/// A pair's cost counts this share of the load that it already holds, so that light ones merge first.
const HELD_LOAD_SHARE: f64 = 0.15;
/// A typical stage's load delays its buffer by this share of the slew target.
const EFFORT_SHARE: f64 = 0.25;

struct FitsOneStage<'a>(&'a Buffering<'a>);

impl Metric for FitsOneStage<'_> {
    fn cost_um(&self, a: &Subtree, b: &Subtree, _: f64) -> Option<f64> {
        let ([to_a, to_b], merged) = self.0.planned(a, b);
        self.0.fits(&merged).then(|| to_a + to_b + self.floor_um(a) + self.floor_um(b))
    }

    fn reach_um(&self, a: &Subtree) -> f64 {
        self.0.reach_um(a)
    }

    fn floor_um(&self, a: &Subtree) -> f64 {
        let wire = self.0.wire;
        HELD_LOAD_SHARE * wire.length_um(a.wire_ps, 0.0).min(a.load_ff / wire.ff_per_um)
    }
}

/// A pin that is already late, such as a clock gate with a tree below it, joins at the level whose
/// delay is nearest to its own.
pub(super) fn merge(buffering: &Buffering, forest: &mut Forest, pins: &[Id]) -> Id {
    let mut waiting = pins.to_vec();
    waiting.sort_by(|&a, &b| forest[b].middle_ps().total_cmp(&forest[a].middle_ps()));
    let drive = &buffering.strongest;
    let buffer_ps = drive.delay_ps.at(0.0, buffering.slew_ps) + EFFORT_SHARE * buffering.slew_ps;
    let (mut level, mut level_ps) = (Vec::new(), forest[waiting[waiting.len() / 2]].middle_ps());
    level_ps = level_ps.min(forest[waiting[waiting.len() - 1]].middle_ps() + 0.5 * buffer_ps);
    loop {
        let joining =
            waiting.partition_point(|&pin| forest[pin].middle_ps() > level_ps + 0.5 * buffer_ps);
        level.extend(waiting.drain(joining..));
        for id in &mut level {
            // A sink's own delay is a target that only wire can meet.
            if forest.is_cell(*id) {
                *id = forest.add(
                    Subtree { early_ps: level_ps, late_ps: level_ps, ..forest[*id] },
                    *forest.shape(*id),
                );
            }
        }
        let join = |forest: &mut Forest, a, b| {
            forest.merge(a, b, buffering.planned(&forest[a], &forest[b]).0)
        };
        level = Pairing::merge_all(forest, &level, &FitsOneStage(buffering), join);
        if level.len() + waiting.len() == 1 || buffering.exhausted(forest) {
            return greedy_dme::merge(forest, &[level, waiting].concat());
        }
        level = match (&level[..], waiting.last()) {
            (&[alone], Some(&next)) => {
                let goal = forest[next].region;
                vec![buffering.hop(forest, alone, &goal)]
            }
            _ => buffering.buffer_all(forest, &level),
        };
        level_ps = level.iter().map(|&id| forest[id].middle_ps()).sum::<f64>() / level.len() as f64;
    }
}
