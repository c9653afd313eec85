//! One time step of one cell, in four independent simulations at once.

use super::circuit::{Channel, Circuit, Norton};
use crate::base::lanes::{Lanes, Mask, splat};

const ZERO: Lanes = splat(0.0);

/// A cell part-way through an edge.
pub(crate) trait Stepper {
    /// Begins a step of `step_ps` that ends with the input at `input_v`.
    fn prepare(&mut self, step_ps: Lanes, input_v: Lanes) -> Norton;
    /// Ends it with the output at `output_v`. Returns how far an inner node is from its prediction.
    fn solve(&mut self, output_v: Lanes) -> Lanes;
    /// Moves on in these lanes. In the others, the step may be prepared again.
    fn accept(&mut self, lanes: Mask);
    /// The inner nodes, then the output.
    fn voltages(&self) -> &[Lanes];
    /// The charge that the input pin has taken since the start.
    fn input_fc(&self) -> Lanes;
    /// The power that the supplies give now, and the energy they have given since the start.
    fn supplied(&self) -> (Lanes, Lanes);
}

/// `FREE` is the number of unknowns, or zero for any number. `ROOM` is a power of two that holds all the nodes.
pub(crate) struct Running<'a, const FREE: usize, const ROOM: usize> {
    circuit: &'a Circuit<'a>,
    volts: [Lanes; ROOM],
    slope: [Lanes; ROOM],
    /// The charge on each node, and the current that leaves it.
    held: [[Lanes; 2]; ROOM],
    /// Where the step is linearised, and the same two there, with their slopes by each voltage.
    trial: [Lanes; ROOM],
    found: [[Lanes; 2]; ROOM],
    slopes: [[[Lanes; 2]; ROOM]; ROOM],
    /// The step's equations, reduced to a triangle, and their solution.
    matrix: [[Lanes; ROOM]; ROOM],
    change: [Lanes; ROOM],
    /// The weight of a step's end.
    theta: f32,
    step_ps: Lanes,
    input_fc: Lanes,
    energy_fj: Lanes,
}

impl Running<'_, 0, 0> {
    /// `start_v` gives the inner nodes, the output, the input, the supply and the input's supply.
    pub fn start<'a>(
        circuit: &'a Circuit<'a>,
        start_v: &mut dyn Iterator<Item = Lanes>,
        theta: f32,
    ) -> Box<dyn Stepper + 'a> {
        match circuit.free {
            2 => Running::<2, 8>::new(circuit, start_v, theta),
            0..=4 => Running::<0, 8>::new(circuit, start_v, theta),
            5..=12 => Running::<0, 16>::new(circuit, start_v, theta),
            _ => Running::<0, 32>::new(circuit, start_v, theta),
        }
    }
}

impl<'a, const FREE: usize, const ROOM: usize> Running<'a, FREE, ROOM> {
    fn new(
        circuit: &'a Circuit<'a>,
        start_v: &mut dyn Iterator<Item = Lanes>,
        theta: f32,
    ) -> Box<Self> {
        let mut running = Box::new(Self {
            circuit,
            volts: [ZERO; ROOM],
            slope: [ZERO; ROOM],
            held: [[ZERO; 2]; ROOM],
            trial: [ZERO; ROOM],
            found: [[ZERO; 2]; ROOM],
            slopes: [[[ZERO; 2]; ROOM]; ROOM],
            matrix: [[ZERO; ROOM]; ROOM],
            change: [ZERO; ROOM],
            theta,
            step_ps: ZERO,
            input_fc: ZERO,
            energy_fj: ZERO,
        });
        running.volts.iter_mut().zip(start_v).for_each(|(volts, start_v)| *volts = start_v);
        running.trial = running.volts;
        running.evaluate();
        running.held = running.found;
        running
    }

    #[inline(always)]
    fn free(&self) -> usize {
        if FREE == 0 { self.circuit.free } else { FREE }
    }

    fn evaluate(&mut self) {
        let free = self.free();
        for row in 0..free + 3 {
            self.found[row] = [ZERO; 2];
            self.slopes[row][..free].fill([ZERO; 2]);
        }
        let circuit = self.circuit;
        for channel in &circuit.channels {
            self.stamp(channel);
        }
        for &(a, b, conductance_ms) in &circuit.resistors {
            for (from, to) in [(a, b), (b, a)] {
                let (from, to) = (from as usize % ROOM, to as usize % ROOM);
                self.found[from][1] += (self.trial[from] - self.trial[to]) * conductance_ms;
                self.slopes[from][from][1] += splat(conductance_ms);
                self.slopes[from][to][1] -= splat(conductance_ms);
            }
        }
    }

    /// Adds one transistor's charges and current. Slopes by a fixed voltage land in columns that
    /// nothing reads.
    #[inline(always)]
    fn stamp(&mut self, channel: &Channel) {
        let node = |number: u8| number as usize % ROOM;
        let (d, g, s) = (node(channel.drain), node(channel.gate), node(channel.source));
        let Channel { sign, scales, table, shift_v, .. } = *channel;
        let body_v = self.trial[node(channel.body)];
        let above_body = |node: usize| (self.trial[node] - body_v) * sign;
        let (drain_v, gate_v, source_v) = (above_body(d), above_body(g), above_body(s));
        // The table's source is whichever end is lower now.
        let reversed = drain_v.simd_lt(source_v);
        let lift_v = drain_v.fast_min(source_v);
        let [linear, square] = table.body_effect;
        let by_lift = lift_v * square + (1.0 + linear);
        let [current, gate, high, low] =
            table.at(gate_v - shift_v - lift_v * by_lift, (drain_v - source_v).abs(), scales);
        let (by_lift, junction_ff) =
            (by_lift + lift_v * square, splat(table.junction_ff * scales[1]));
        // A figure, and its slopes by the gate, the drain and the source.
        macro_rules! placed {
            ($figure:expr, $junction_ff:expr) => {{
                let [value, by_gate, by_high] = $figure;
                let by_low = $junction_ff - by_gate * by_lift - by_high;
                let by_drain = reversed.select(by_low, by_high);
                [value + $junction_ff * lift_v, by_gate, by_drain, by_low + by_high - by_drain]
            }};
        }
        let either = |a: [Lanes; 3], b: [Lanes; 3]| {
            [reversed.select(a[0], b[0]), reversed.select(a[1], b[1]), reversed.select(a[2], b[2])]
        };
        let into_drain = reversed.select(splat(-1.0), splat(1.0));
        let current = [current[0] * into_drain, current[1] * into_drain, current[2] * into_drain];
        let (current, on_rail) = (placed!(current, ZERO), channel.source == channel.body);
        macro_rules! add {
            ($row:expr, $kind:expr, $operator:tt, $figure:expr) => {{
                let figure: [Lanes; 4] = $figure;
                self.found[$row][$kind] $operator figure[0] * sign;
                self.slopes[$row][g][$kind] $operator figure[1];
                self.slopes[$row][d][$kind] $operator figure[2];
                if !on_rail {
                    self.slopes[$row][s][$kind] $operator figure[3];
                }
            }};
        }
        add!(g, 0, +=, placed!(gate, ZERO));
        add!(d, 0, +=, placed!(either(low, high), junction_ff));
        add!(d, 1, +=, current);
        add!(s, 1, -=, current);
        // A rail's charge returns each cycle, so only its current counts.
        if !on_rail {
            add!(s, 0, +=, placed!(either(high, low), junction_ff));
        }
    }

    #[inline(always)]
    fn power_mw(&self) -> Lanes {
        let free = self.free();
        self.held[free + 1][1] * self.volts[free + 1]
            + self.held[free + 2][1] * self.volts[free + 2]
    }
}

impl<const FREE: usize, const ROOM: usize> Stepper for Running<'_, FREE, ROOM> {
    fn prepare(&mut self, step_ps: Lanes, input_v: Lanes) -> Norton {
        let (free, out) = (self.free(), self.free() - 1);
        self.step_ps = step_ps;
        for node in 0..free {
            self.trial[node] = self.volts[node] + self.slope[node] * step_ps;
        }
        self.trial[free] = input_v;
        self.evaluate();
        let (late_ps, early_ps) = (step_ps * self.theta, step_ps * (1.0 - self.theta));
        for row in 0..free {
            let ([held_fc, held_ma], [fc, ma]) = (self.held[row], self.found[row]);
            self.change[row] = held_fc - fc - early_ps * held_ma - late_ps * ma;
            for column in 0..free {
                let [ff, ms] = self.slopes[row][column];
                self.matrix[row][column] = ff + late_ps * ms;
            }
        }
        for pivot in 0..out {
            let inverse = splat(1.0) / self.matrix[pivot][pivot];
            self.matrix[pivot][pivot] = inverse;
            for row in pivot + 1..free {
                let factor = self.matrix[row][pivot] * inverse;
                self.change[row] -= factor * self.change[pivot];
                for column in pivot + 1..free {
                    self.matrix[row][column] -= factor * self.matrix[pivot][column];
                }
            }
        }
        // The load gets the charge `change - matrix · (end - trial)`.
        let (stiffness_ff, start_v) = (self.matrix[out][out], self.volts[out]);
        let admittance_ms = stiffness_ff / late_ps;
        let unmoved_fc = self.change[out] - stiffness_ff * (start_v - self.trial[out]);
        Norton { current_ma: unmoved_fc / step_ps + admittance_ms * start_v, admittance_ms }
    }

    fn solve(&mut self, output_v: Lanes) -> Lanes {
        let (free, out) = (self.free(), self.free() - 1);
        self.change[out] = output_v - self.trial[out];
        let mut error_v = ZERO;
        for row in (0..out).rev() {
            let mut rest = self.change[row];
            for column in row + 1..free {
                rest -= self.matrix[row][column] * self.change[column];
            }
            self.change[row] = rest * self.matrix[row][row];
            error_v = error_v.fast_max(self.change[row].abs());
        }
        error_v
    }

    fn accept(&mut self, lanes: Mask) {
        let (free, step_ps, theta) = (self.free(), self.step_ps, self.theta);
        let (pin, power_mw) = (self.held[free], self.power_mw());
        for row in 0..free + 3 {
            let (mut pair, held) = (self.found[row], self.held[row]);
            for column in 0..free {
                pair[0] += self.slopes[row][column][0] * self.change[column];
                pair[1] += self.slopes[row][column][1] * self.change[column];
            }
            self.held[row] = [lanes.select(pair[0], held[0]), lanes.select(pair[1], held[1])];
        }
        let per_ps = splat(1.0) / step_ps;
        for node in 0..free {
            let (start_v, end_v) = (self.volts[node], self.trial[node] + self.change[node]);
            self.slope[node] = lanes.select((end_v - start_v) * per_ps, self.slope[node]);
            self.volts[node] = lanes.select(end_v, start_v);
        }
        let over_step =
            |start: Lanes, end: Lanes| lanes & ((start + (end - start) * theta) * step_ps);
        self.input_fc += self.held[free][0] - pin[0] + over_step(pin[1], self.held[free][1]);
        self.energy_fj += over_step(power_mw, self.power_mw());
    }

    fn voltages(&self) -> &[Lanes] {
        &self.volts[..self.free()]
    }

    fn input_fc(&self) -> Lanes {
        self.input_fc
    }

    fn supplied(&self) -> (Lanes, Lanes) {
        (self.power_mw(), self.energy_fj)
    }
}
