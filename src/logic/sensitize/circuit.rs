//! A netlist's logic in a SAT solver, encoded cone by cone as it is asked for.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};

use super::Budget;
use crate::model::netlist::{Net, Netlist, Source};

/// What the solver's work costs in [`Budget`] steps.
const PROPAGATION_STEPS: u64 = 12;
const CLAUSE_STEPS: usize = 15;
const CONFLICT_STEPS: u64 = 400;
/// The budget is looked at after so many conflicts.
const CONFLICTS_AT_A_TIME: u32 = 3_000;

struct Conflicts(u32);

impl Callbacks for Conflicts {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.0 += u32::from(matches!(kind, ClauseKind::Learnt));
    }

    fn stop(&self) -> bool {
        self.0 >= CONFLICTS_AT_A_TIME
    }
}

pub(crate) struct Circuit<'a> {
    netlist: &'a Netlist,
    solver: Solver<Conflicts>,
    /// True where the net is 1.
    literals: Vec<Option<Lit>>,
    unbilled_clauses: usize,
}

impl<'a> Circuit<'a> {
    pub fn new(netlist: &'a Netlist) -> Self {
        let solver = Solver::new(SolverOpts::default(), Conflicts(0));
        Self { netlist, solver, literals: vec![None; netlist.net_count()], unbilled_clauses: 0 }
    }

    pub fn fresh(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    pub fn add(&mut self, mut clause: Vec<Lit>) {
        self.unbilled_clauses += 1;
        self.solver.add_clause_reuse(&mut clause);
    }

    /// The literal for "`net` settles to `value`".
    pub fn is(&mut self, net: Net, value: bool) -> Lit {
        let mut stack = Vec::new();
        loop {
            if let Some(literal) = self.literals[net] {
                return if value { literal } else { !literal };
            }
            let top = stack.pop().unwrap_or(net);
            match self.netlist.pins(top).iter().find(|&&pin| self.literals[pin].is_none()) {
                Some(&pin) => stack.extend([top, pin]),
                None => self.literals[top] = Some(self.encode(top)),
            }
        }
    }

    fn encode(&mut self, net: Net) -> Lit {
        if let Some(&source) = self.netlist.sources().get(net) {
            let literal = self.fresh();
            if let Source::Constant(value) = source {
                self.add(vec![if value { literal } else { !literal }]);
            }
            return literal;
        }
        let kind = self.netlist.kind(net);
        let pins: Vec<Lit> =
            self.netlist.pins(net).iter().filter_map(|&pin| self.literals[pin]).collect();
        let plain = match kind.controlling() {
            _ if pins.len() == 1 => pins[0],
            None => pins[1..].iter().fold(pins[0], |parity, &pin| self.differ(parity, pin)),
            Some(false) => self.all(pins),
            Some(true) => !self.all(pins.into_iter().map(|pin| !pin).collect()),
        };
        if kind.inverts() { !plain } else { plain }
    }

    fn all(&mut self, literals: Vec<Lit>) -> Lit {
        let out = self.fresh();
        literals.iter().for_each(|&literal| self.add(vec![!out, literal]));
        self.add(literals.into_iter().map(|literal| !literal).chain([out]).collect());
        out
    }

    fn differ(&mut self, a: Lit, b: Lit) -> Lit {
        let out = self.fresh();
        for clause in [[!out, a, b], [!out, !a, !b], [out, !a, b], [out, a, !b]] {
            self.add(clause.into());
        }
        out
    }

    /// Whether the clauses and `assumed` can all hold. `None` if the budget runs out first.
    pub fn solve(&mut self, assumed: &[Lit], budget: &mut Budget) -> Option<bool> {
        budget.spend(CLAUSE_STEPS * std::mem::take(&mut self.unbilled_clauses));
        let work = |solver: &Solver<Conflicts>| {
            PROPAGATION_STEPS * solver.num_propagations() + CONFLICT_STEPS * solver.num_conflicts()
        };
        while !budget.is_spent() {
            self.solver.cb_mut().0 = 0;
            let before = work(&self.solver);
            let answer = self.solver.solve_limited(assumed);
            budget.spend(1 + (work(&self.solver) - before).min(u64::from(u32::MAX - 1)) as usize);
            if answer != lbool::UNDEF {
                return Some(answer == lbool::TRUE);
            }
        }
        None
    }

    /// Whether some input vector gives all these nets these values.
    pub fn allows(&mut self, values: &[(Net, bool)], budget: &mut Budget) -> Option<bool> {
        let assumed: Vec<Lit> = values.iter().map(|&(net, value)| self.is(net, value)).collect();
        self.solve(&assumed, budget)
    }

    /// The sources' values in the last solution.
    pub fn vector(&self) -> Vec<bool> {
        let sources = &self.literals[..self.netlist.sources().len()];
        sources
            .iter()
            .map(|literal| {
                literal.is_some_and(|literal| self.solver.value_lit(literal) == lbool::TRUE)
            })
            .collect()
    }

    /// Whether the last refusal rests on this assumption.
    pub fn blames(&self, assumed: Lit) -> bool {
        self.solver.unsat_core_contains_var(assumed.var())
    }
}
