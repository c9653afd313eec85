//! One bank of cells driving its stage through one edge.

use super::ramp::Ramps;
use super::wave::{Cursor, Wave};
use crate::base::lanes::{Lanes, Mask, splat};
use crate::tech::current_source::{Norton, Stepper, THETA};

pub(super) enum Driver<'a> {
    Ramp(Ramps),
    Cell(Switching<'a>),
}

pub(super) struct Switching<'a> {
    pub cell: Box<dyn Stepper + 'a>,
    pub input: &'a Wave,
    pub cursor: Cursor,
    /// This stage's start on the clock of the stage before, and on that of the kick.
    pub input_offset_ps: Lanes,
    pub kick_offset_ps: Lanes,
    pub input_swing_v: Lanes,
    /// The capacitance that stands for its input in the stage before.
    pub input_cap_ff: f32,
    /// The input at the start, now, and at the end of the step being tried.
    pub input_v: [Lanes; 3],
    /// The charge given to the net.
    pub output_fc: Lanes,
    /// Empty unless it is being recorded.
    pub kick: Wave,
}

impl Driver<'_> {
    /// The share of its swing by which the input would move until `until_ps`.
    #[inline]
    pub fn input_move(&mut self, until_ps: Lanes) -> Lanes {
        let Self::Cell(cell) = self else { return splat(0.0) };
        cell.input_v[2] = cell.input.at(until_ps + cell.input_offset_ps, &mut cell.cursor);
        (cell.input_v[2] - cell.input_v[1]).abs() / cell.input_swing_v
    }

    /// Follows [`Self::input_move`] for the same step.
    #[inline]
    pub fn prepare(&mut self, now_ps: Lanes, step_ps: Lanes) -> Norton {
        match self {
            Self::Ramp(ramp) => ramp.norton(now_ps, step_ps),
            Self::Cell(switching) => switching.cell.prepare(step_ps, switching.input_v[2]),
        }
    }

    #[inline]
    pub fn solve(&mut self, output_v: Lanes) -> Lanes {
        match self {
            Self::Ramp(_) => splat(0.0),
            Self::Cell(switching) => switching.cell.solve(output_v),
        }
    }

    /// Accepts in `lanes` a step that ends at `end_ps`. `output_v` holds the output at both its ends.
    #[inline]
    pub fn accept(
        &mut self,
        lanes: Mask,
        [end_ps, step_ps]: [Lanes; 2],
        norton: Norton,
        output_v: [Lanes; 2],
    ) {
        let Self::Cell(switching) = self else { return };
        let Switching { cell, input_v, kick, .. } = switching;
        cell.accept(lanes);
        input_v[1] = lanes.select(input_v[2], input_v[1]);
        let middle_v = output_v[0] + (output_v[1] - output_v[0]) * THETA;
        switching.output_fc +=
            lanes & (step_ps * (norton.current_ma - norton.admittance_ms * middle_v));
        if !kick.points.is_empty() {
            let expected_fc = (input_v[1] - input_v[0]) * switching.input_cap_ff;
            kick.points.push((end_ps + switching.kick_offset_ps, cell.input_fc() - expected_fc));
        }
    }

    /// When its input stops moving.
    pub fn quiet_ps(&self) -> Lanes {
        match self {
            Self::Ramp(ramp) => ramp.end_ps(),
            Self::Cell(switching) => switching.input.end_ps() - switching.input_offset_ps,
        }
    }
}
