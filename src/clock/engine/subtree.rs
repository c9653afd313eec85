//! A subtree as the wire above it sees it.

use crate::geometry::{Point, TiltedRect, larger, smaller};
use crate::model::design::Sink;
use crate::tech::WireType;

/// A wire type, scaled so that resistance times capacitance is in ps.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rc {
    pub kohm_per_um: f64,
    pub ff_per_um: f64,
}

impl Rc {
    pub fn of(wire: &WireType) -> Self {
        Self { kohm_per_um: wire.ohm_per_um * 1e-3, ff_per_um: wire.ff_per_um }
    }

    /// The Elmore delay of a wire into a load.
    #[inline]
    pub fn delay_ps(self, length_um: f64, load_ff: f64) -> f64 {
        self.kohm_per_um * length_um * (0.5 * self.ff_per_um * length_um + load_ff)
    }

    /// The inverse of [`Self::delay_ps`], in the form that does not cancel for a heavy load.
    #[inline]
    pub fn length_um(self, delay_ps: f64, load_ff: f64) -> f64 {
        if delay_ps <= 0.0 {
            return 0.0;
        }
        let twice = 2.0 * delay_ps / self.kohm_per_um;
        twice / (load_ff + (load_ff * load_ff + twice * self.ff_per_um).sqrt())
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Subtree {
    /// Where its root may go.
    pub region: TiltedRect,
    /// The capacitance down to the first cells: its open stage, which nothing drives yet.
    pub load_ff: f64,
    /// The least and the most delay from its root to a sink.
    pub early_ps: f64,
    pub late_ps: f64,
    /// The most Elmore delay within the open stage, which sets the slew at its far end.
    pub wire_ps: f64,
    /// All its wire.
    pub length_um: f64,
}

impl Subtree {
    pub fn leaf(at: Point, load_ff: f64, delay_ps: f64) -> Self {
        let region = TiltedRect::point(at);
        Self {
            region,
            load_ff,
            early_ps: delay_ps,
            late_ps: delay_ps,
            wire_ps: 0.0,
            length_um: 0.0,
        }
    }

    pub fn sink(sink: &Sink) -> Self {
        Self::leaf(sink.at, sink.cap_ff, sink.delay_ps)
    }

    pub fn skew_ps(&self) -> f64 {
        self.late_ps - self.early_ps
    }

    pub fn middle_ps(&self) -> f64 {
        0.5 * (self.early_ps + self.late_ps)
    }

    #[inline]
    pub fn distance(&self, other: &Self) -> f64 {
        self.region.distance(&other.region)
    }

    /// With a wire on top, whose free end may be anywhere that it reaches.
    #[inline]
    pub fn extended(&self, wire: Rc, length_um: f64) -> Self {
        let delay_ps = wire.delay_ps(length_um, self.load_ff);
        Self {
            region: self.region.grown(length_um),
            load_ff: self.load_ff + wire.ff_per_um * length_um,
            early_ps: self.early_ps + delay_ps,
            late_ps: self.late_ps + delay_ps,
            wire_ps: self.wire_ps + delay_ps,
            length_um: self.length_um + length_um,
        }
    }

    /// Two subtrees under one root. The lengths must add up to their distance or more.
    #[inline]
    pub fn merged(wire: Rc, a: &Self, b: &Self, lengths_um: [f64; 2]) -> Self {
        let (a, b) = (a.extended(wire, lengths_um[0]), b.extended(wire, lengths_um[1]));
        Self {
            region: a.region.meet(&b.region),
            load_ff: a.load_ff + b.load_ff,
            early_ps: smaller(a.early_ps, b.early_ps),
            late_ps: larger(a.late_ps, b.late_ps),
            wire_ps: larger(a.wire_ps, b.wire_ps),
            length_um: a.length_um + b.length_um,
        }
    }
}
