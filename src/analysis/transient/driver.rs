//! One bank of cells driving its stage through one edge.

use super::ramp::Ramp;
use super::wave::Wave;
use crate::tech::current_source::{Norton, Stepper, THETA};

pub(super) enum Driver<'a> {
    Ramp(Ramp),
    Cell(Switching<'a>),
}

pub(super) struct Switching<'a> {
    pub bank: usize,
    pub cell: Box<dyn Stepper + 'a>,
    pub input: &'a Wave,
    pub input_swing_v: f64,
    /// The capacitance that stands for its input in the stage before.
    pub input_cap_ff: f64,
    /// The time that its kick is counted from.
    pub origin_ps: f64,
    pub progress: Progress,
}

#[derive(Default)]
pub(super) struct Progress {
    cursor: usize,
    /// The input at the start, now, and at the end of the step being tried.
    input_v: [f64; 3],
    /// The charge given to the net.
    pub output_fc: f64,
    pub kick: Wave,
}

impl Progress {
    pub fn new(input_v: f64, mut kick: Wave) -> Self {
        kick.points.clear();
        Self { input_v: [input_v; 3], kick, ..Self::default() }
    }
}

impl Driver<'_> {
    /// The share of its swing by which the input would move until `until_ps`.
    pub fn input_move(&mut self, until_ps: f64) -> f64 {
        let Self::Cell(Switching { input, input_swing_v, progress, .. }) = self else { return 0.0 };
        progress.input_v[2] = input.at(until_ps, &mut progress.cursor);
        (progress.input_v[2] - progress.input_v[1]).abs() / *input_swing_v
    }

    /// Follows [`Self::input_move`] for the same step.
    pub fn prepare(&mut self, now_ps: f64, step_ps: f64) -> Norton {
        match self {
            Self::Ramp(ramp) => ramp.norton(now_ps, step_ps),
            Self::Cell(switching) => switching.cell.prepare(step_ps, switching.progress.input_v[2]),
        }
    }

    pub fn solve(&mut self, output_v: f64) -> f64 {
        match self {
            Self::Ramp(_) => 0.0,
            Self::Cell(switching) => switching.cell.solve(output_v),
        }
    }

    /// `output_v` holds the output at both ends of the step.
    pub fn accept(
        &mut self,
        now_ps: f64,
        step_ps: f64,
        norton: Norton,
        output_v: [f64; 2],
        keep_kick: bool,
    ) {
        let Self::Cell(Switching { cell, input_cap_ff, origin_ps, progress, .. }) = self else {
            return;
        };
        cell.accept();
        progress.input_v[1] = progress.input_v[2];
        let middle_v = output_v[0] + THETA * (output_v[1] - output_v[0]);
        progress.output_fc += step_ps * (norton.current_ma - norton.admittance_ms * middle_v);
        if keep_kick {
            if progress.kick.points.is_empty() {
                progress.kick.points.push((now_ps - *origin_ps, 0.0));
            }
            let expected_fc = *input_cap_ff * (progress.input_v[1] - progress.input_v[0]);
            progress
                .kick
                .points
                .push((now_ps + step_ps - *origin_ps, cell.input_fc() - expected_fc));
        }
    }

    /// When its input stops moving.
    pub fn quiet_ps(&self) -> f64 {
        match self {
            Self::Ramp(ramp) => ramp.end_ps(),
            Self::Cell(switching) => switching.input.end_ps(),
        }
    }
}
