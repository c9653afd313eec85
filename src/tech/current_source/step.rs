//! One time step of one cell.

use super::circuit::{Channel, Circuit, Norton, Rails};

/// A cell part-way through an edge.
pub(crate) trait Stepper {
    /// Begins a step of `step_ps` that ends with the input at `input_v`.
    fn prepare(&mut self, step_ps: f64, input_v: f64) -> Norton;
    /// Ends it with the output at `output_v`. Returns the inner nodes' largest surprise, in volts.
    fn solve(&mut self, output_v: f64) -> f64;
    /// Moves on. Without this, the step may be prepared again.
    fn accept(&mut self);
    /// The inner nodes, then the output.
    fn voltages(&self) -> &[f64];
    /// The charge that the input pin has taken since the start.
    fn input_fc(&self) -> f64;
    /// The power that the supplies give now, and the energy they have given since the start.
    fn supplied(&self) -> (f64, f64);
}

/// `FREE` is the number of unknowns, or zero for any number. `ROOM` is a power of two that holds all the nodes.
pub(crate) struct Running<'a, const FREE: usize, const ROOM: usize> {
    circuit: &'a Circuit<'a>,
    volts: [f64; ROOM],
    slope: [f64; ROOM],
    /// The charge on each node, and the current that leaves it.
    held: [[f64; 2]; ROOM],
    /// Where the step is linearised, and the same two there, with their slopes by each voltage.
    trial: [f64; ROOM],
    found: [[f64; 2]; ROOM],
    slopes: [[[f64; 2]; ROOM]; ROOM],
    /// The step's equations, reduced to a triangle, and their solution.
    matrix: [[f64; ROOM]; ROOM],
    change: [f64; ROOM],
    /// The weight of a step's end.
    theta: f64,
    step_ps: f64,
    input_fc: f64,
    energy_fj: f64,
}

impl Running<'_, 0, 0> {
    /// `start_v` holds the inner nodes, then the output.
    pub fn start<'a>(
        circuit: &'a Circuit<'a>,
        rails: Rails,
        input_v: f64,
        start_v: &[f64],
        theta: f64,
    ) -> Box<dyn Stepper + 'a> {
        match circuit.free {
            1 => Running::<1, 8>::new(circuit, rails, input_v, start_v, theta),
            2 => Running::<2, 8>::new(circuit, rails, input_v, start_v, theta),
            3 | 4 => Running::<0, 8>::new(circuit, rails, input_v, start_v, theta),
            5..=12 => Running::<0, 16>::new(circuit, rails, input_v, start_v, theta),
            _ => Running::<0, 32>::new(circuit, rails, input_v, start_v, theta),
        }
    }
}

impl<'a, const FREE: usize, const ROOM: usize> Running<'a, FREE, ROOM> {
    fn new(
        circuit: &'a Circuit<'a>,
        rails: Rails,
        input_v: f64,
        start_v: &[f64],
        theta: f64,
    ) -> Box<Self> {
        let (free, mut volts) = (circuit.free, [0.0; ROOM]);
        volts[..free].copy_from_slice(start_v);
        volts[free..free + 3].copy_from_slice(&[input_v, rails.supply_v, rails.input_supply_v]);
        let mut running = Box::new(Self {
            circuit,
            volts,
            slope: [0.0; ROOM],
            held: [[0.0; 2]; ROOM],
            trial: volts,
            found: [[0.0; 2]; ROOM],
            slopes: [[[0.0; 2]; ROOM]; ROOM],
            matrix: [[0.0; ROOM]; ROOM],
            change: [0.0; ROOM],
            theta,
            step_ps: 0.0,
            input_fc: 0.0,
            energy_fj: 0.0,
        });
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
            self.found[row] = [0.0; 2];
            self.slopes[row][..free].fill([0.0; 2]);
        }
        let circuit = self.circuit;
        for channel in &circuit.channels {
            if !self.stamp_on_rail(channel) {
                self.stamp(channel);
            }
        }
        for &(a, b, conductance_ms) in &circuit.resistors {
            for (from, to) in [(a, b), (b, a)].map(|(a, b)| (a as usize % ROOM, b as usize % ROOM))
            {
                self.found[from][1] += conductance_ms * (self.trial[from] - self.trial[to]);
                self.slopes[from][from][1] += conductance_ms;
                self.slopes[from][to][1] -= conductance_ms;
            }
        }
    }

    /// The usual case, and most of the solver's time: a source on its own rail, the right way round.
    /// Slopes by a fixed voltage land in columns that nothing reads.
    #[inline(always)]
    fn stamp_on_rail(&mut self, channel: &Channel) -> bool {
        let (d, g, s) = (
            channel.drain as usize % ROOM,
            channel.gate as usize % ROOM,
            channel.source as usize % ROOM,
        );
        let (sign, rail_v) = (channel.sign, self.trial[s]);
        let drain_v = sign * (self.trial[d] - rail_v);
        if channel.source != channel.body || drain_v < 0.0 {
            return false;
        }
        let gate_v = (sign * (self.trial[g] - rail_v)) as f32 - channel.shift_v;
        let [at, by_gate, by_drain] = channel.table.at(gate_v, drain_v as f32, channel.scales);
        let (current_ma, gate_ms, drain_ms) =
            (sign * f64::from(at[0]), f64::from(by_gate[0]), f64::from(by_drain[0]));
        self.found[g][0] += sign * f64::from(at[1]);
        self.slopes[g][g][0] += f64::from(by_gate[1]);
        self.slopes[g][d][0] += f64::from(by_drain[1]);
        self.found[d][0] += sign * f64::from(at[2]);
        self.found[d][1] += current_ma;
        self.slopes[d][g][0] += f64::from(by_gate[2]);
        self.slopes[d][g][1] += gate_ms;
        self.slopes[d][d][0] += f64::from(by_drain[2]);
        self.slopes[d][d][1] += drain_ms;
        // A rail's charge returns each cycle, so only its current counts.
        self.found[s][1] -= current_ma;
        self.slopes[s][g][1] -= gate_ms;
        self.slopes[s][d][1] -= drain_ms;
        true
    }

    #[inline(never)]
    fn stamp(&mut self, channel: &Channel) {
        let Channel { sign, scales, table, .. } = *channel;
        let (mut d, mut s) = (channel.drain as usize % ROOM, channel.source as usize % ROOM);
        let (g, b) = (channel.gate as usize % ROOM, channel.body as usize % ROOM);
        if sign * (self.trial[d] - self.trial[s]) < 0.0 {
            std::mem::swap(&mut d, &mut s);
        }
        let source_v = self.trial[s];
        let lift_v = (sign * (source_v - self.trial[b])) as f32;
        let [linear, square] = table.body_effect;
        let rise_v = channel.shift_v + lift_v * (linear + square * lift_v);
        let gate_v = (sign * (self.trial[g] - source_v)) as f32 - rise_v;
        let [at, by_gate, by_drain] =
            table.at(gate_v, (sign * (self.trial[d] - source_v)) as f32, scales);
        let lifted = s != b;
        let junction_ff = if lifted { table.junction_ff * scales[1] } else { 0.0 };
        let mut add = |row: usize, charge: usize, flow: f32, junction_ff: f32| {
            let pair =
                |figures: &[f32; 4]| [f64::from(figures[charge]), f64::from(figures[0] * flow)];
            let (at, by_gate, by_drain) = (pair(&at), pair(&by_gate), pair(&by_drain));
            let slopes = &mut self.slopes[row];
            for i in 0..2 {
                self.found[row][i] += sign * at[i];
                slopes[g][i] += by_gate[i];
                slopes[d][i] += by_drain[i];
            }
            if lifted {
                let body = f64::from(1.0 + linear + 2.0 * square * lift_v);
                self.found[row][0] += sign * f64::from(junction_ff * lift_v);
                slopes[s][0] += f64::from(junction_ff) - by_gate[0] * body - by_drain[0];
                slopes[s][1] -= by_gate[1] * body + by_drain[1];
            }
        };
        add(g, 1, 0.0, 0.0);
        add(d, 2, 1.0, junction_ff);
        add(s, 3, -1.0, junction_ff);
    }

    fn power_mw(&self) -> f64 {
        let free = self.free();
        self.held[free + 1][1] * self.volts[free + 1]
            + self.held[free + 2][1] * self.volts[free + 2]
    }
}

impl<const FREE: usize, const ROOM: usize> Stepper for Running<'_, FREE, ROOM> {
    fn prepare(&mut self, step_ps: f64, input_v: f64) -> Norton {
        let (free, out) = (self.free(), self.free() - 1);
        self.step_ps = step_ps;
        for node in 0..free {
            self.trial[node] = self.volts[node] + self.slope[node] * step_ps;
        }
        self.trial[free] = input_v;
        self.evaluate();
        let (late_ps, early_ps) = (self.theta * step_ps, (1.0 - self.theta) * step_ps);
        for row in 0..free {
            let ([held_fc, held_ma], [fc, ma]) = (self.held[row], self.found[row]);
            self.change[row] = held_fc - early_ps * held_ma - fc - late_ps * ma;
            for column in 0..free {
                let [ff, ms] = self.slopes[row][column];
                self.matrix[row][column] = ff + late_ps * ms;
            }
        }
        for pivot in 0..out {
            let inverse = 1.0 / self.matrix[pivot][pivot];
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

    fn solve(&mut self, output_v: f64) -> f64 {
        let (free, out) = (self.free(), self.free() - 1);
        self.change[out] = output_v - self.trial[out];
        let mut surprise_v: f64 = 0.0;
        for row in (0..out).rev() {
            let mut rest = self.change[row];
            for column in row + 1..free {
                rest -= self.matrix[row][column] * self.change[column];
            }
            self.change[row] = rest * self.matrix[row][row];
            // Written so that a NaN is kept, and the step refused.
            surprise_v = if self.change[row].abs() <= surprise_v {
                surprise_v
            } else {
                self.change[row].abs()
            };
        }
        surprise_v
    }

    fn accept(&mut self) {
        let (free, step_ps, theta) = (self.free(), self.step_ps, self.theta);
        let (pin, power_mw) = (self.held[free], self.power_mw());
        for row in 0..free + 3 {
            let mut pair = self.found[row];
            for column in 0..free {
                pair[0] += self.slopes[row][column][0] * self.change[column];
                pair[1] += self.slopes[row][column][1] * self.change[column];
            }
            self.held[row] = pair;
        }
        let per_ps = 1.0 / step_ps;
        for node in 0..free {
            let end_v = self.trial[node] + self.change[node];
            self.slope[node] = (end_v - self.volts[node]) * per_ps;
            self.volts[node] = end_v;
        }
        let over_step = |start: f64, end: f64| (start + (end - start) * theta) * step_ps;
        self.input_fc += self.held[free][0] - pin[0] + over_step(pin[1], self.held[free][1]);
        self.energy_fj += over_step(power_mw, self.power_mw());
    }

    fn voltages(&self) -> &[f64] {
        &self.volts[..self.free()]
    }

    fn input_fc(&self) -> f64 {
        self.input_fc
    }

    fn supplied(&self) -> (f64, f64) {
        (self.power_mw(), self.energy_fj)
    }
}
