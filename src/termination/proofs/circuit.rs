//! Small naturals as bits, for a SAT solver.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};
use famsat_kernel::limits::Deadline;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The bits of a number, lowest first.
pub(crate) type Number = SmallVec<[Lit; 6]>;

struct Patience<'a> {
    conflicts: usize,
    deadline: &'a dyn Deadline,
}

impl Callbacks for Patience<'_> {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            let is_due = self.conflicts.is_multiple_of(16) && self.deadline.is_due();
            self.conflicts = if is_due { 0 } else { self.conflicts.saturating_sub(1) };
        }
    }

    fn stop(&self) -> bool {
        self.conflicts == 0
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Gate {
    And,
    Xor,
}

pub(crate) struct Circuit<'a> {
    solver: Solver<Patience<'a>>,
    pub truth: Lit,
    gates: FxHashMap<(Gate, Lit, Lit), Lit>,
    /// No sum or product may need more bits.
    width: usize,
    clause: Vec<Lit>,
}

impl<'a> Circuit<'a> {
    /// Solving gives up after this many `conflicts`.
    pub fn new(width: usize, conflicts: usize, deadline: &'a dyn Deadline) -> Self {
        let mut solver = Solver::new(SolverOpts::default(), Patience { conflicts, deadline });
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Self { solver, truth, gates: FxHashMap::default(), width, clause: Vec::new() }
    }

    /// The work done so far, in the unit of a system's meter.
    pub fn work(&self) -> usize {
        self.gates.len() + self.solver.num_propagations() as usize / 6
    }

    pub fn bit(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    pub fn unknown(&mut self, bits: usize) -> Number {
        (0..bits).map(|_| self.bit()).collect()
    }

    /// Adds the clause that one of the `options` holds.
    pub fn require(&mut self, options: &[Lit]) {
        self.clause.clear();
        self.clause.extend(options);
        self.solver.add_clause_reuse(&mut self.clause);
    }

    fn gate(&mut self, gate: Gate, a: Lit, b: Lit) -> Lit {
        let key = (gate, a.min(b), a.max(b));
        if let Some(&output) = self.gates.get(&key) {
            return output;
        }
        let out = self.bit();
        self.gates.insert(key, out);
        let clauses: &[&[Lit]] = match gate {
            Gate::And => &[&[!out, a], &[!out, b], &[out, !a, !b]],
            Gate::Xor => &[&[!out, a, b], &[!out, !a, !b], &[out, !a, b], &[out, a, !b]],
        };
        clauses.iter().for_each(|clause| self.require(clause));
        out
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        match () {
            () if a == !self.truth || b == !self.truth || a == !b => !self.truth,
            () if a == self.truth || a == b => b,
            () if b == self.truth => a,
            () => self.gate(Gate::And, a, b),
        }
    }

    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        match () {
            () if a.var() == self.truth.var() => {
                if a == self.truth {
                    !b
                } else {
                    b
                }
            }
            () if b.var() == self.truth.var() => self.xor(b, a),
            () if a.var() == b.var() => {
                if a == b {
                    !self.truth
                } else {
                    self.truth
                }
            }
            () => self.gate(Gate::Xor, a, b),
        }
    }

    pub fn any(&mut self, bits: impl IntoIterator<Item = Lit>) -> Lit {
        bits.into_iter().fold(!self.truth, |some, bit| self.or(some, bit))
    }

    fn columns(&self, a: &[Lit], b: &[Lit]) -> SmallVec<[(Lit, Lit); 6]> {
        let at = |number: &[Lit], place: usize| number.get(place).copied().unwrap_or(!self.truth);
        (0..a.len().max(b.len())).map(|place| (at(a, place), at(b, place))).collect()
    }

    pub fn add(&mut self, a: &[Lit], b: &[Lit]) -> Number {
        let mut sum = Number::new();
        let mut carry = !self.truth;
        for (first, second) in self.columns(a, b) {
            let half = self.xor(first, second);
            sum.push(self.xor(half, carry));
            let both = self.and(first, second);
            let passed = self.and(half, carry);
            carry = self.or(both, passed);
        }
        sum.push(carry);
        while let Some(&highest) =
            sum.last().filter(|&&highest| sum.len() > self.width || highest == !self.truth)
        {
            self.require(&[!highest]);
            sum.pop();
        }
        sum
    }

    pub fn multiply(&mut self, a: &[Lit], b: &[Lit]) -> Number {
        let mut product = Number::new();
        for (shift, &bit) in a.iter().enumerate() {
            let mut row: Number = std::iter::repeat_n(!self.truth, shift).collect();
            row.extend(b.iter().map(|&other| self.and(bit, other)));
            product = self.add(&product, &row);
        }
        product
    }

    /// Whether `a` is greater than `b`, or with `or_equal` at least as great.
    pub fn exceeds(&mut self, a: &[Lit], b: &[Lit], or_equal: bool) -> Lit {
        let mut so_far = if or_equal { self.truth } else { !self.truth };
        for (first, second) in self.columns(a, b) {
            let wins = self.and(first, !second);
            let keeps = self.or(first, !second);
            let kept = self.and(keeps, so_far);
            so_far = self.or(wins, kept);
        }
        so_far
    }

    pub fn solve(&mut self) -> bool {
        self.solver.solve_limited(&[]) == lbool::TRUE
    }

    /// The value of a number in the solution that was found.
    pub fn value(&self, number: &[Lit]) -> u64 {
        number
            .iter()
            .rfold(0, |sum, &bit| 2 * sum + u64::from(self.solver.value_lit(bit) == lbool::TRUE))
    }
}
