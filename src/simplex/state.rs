//! A linear program with its current basis, and the changes that keep that basis usable.

use std::sync::Arc;

use super::certificate::Certificate;
use super::factor::Factor;
use super::matrix::{Matrix, Row};
use super::ratio::{Breakpoint, DUAL_TOLERANCE};
use super::sparse::{Accumulator, Lists, Term};
use crate::network::retain_flagged;

/// A basic variable may pass its bound by this much.
const PRIMAL_TOLERANCE: f64 = 1e-8;
/// A reduced cost of the wrong sign is shifted away up to this size; beyond it the variable flips.
const MOST_SHIFTED: f64 = 1e-10;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Column {
    pub cost: f64,
    /// Added to the cost to break ties. Certificates leave it out.
    pub nudge: f64,
    pub upper: f64,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Variable {
    pub lower: f64,
    pub upper: f64,
    /// The cost, with its nudge and any shifts since.
    pub cost: f64,
    pub reduced_cost: f64,
    /// The way it can move: 1 from its lower bound, −1 from its upper, 0 if it is basic or fixed.
    pub freedom: f64,
}

/// A place in the basis.
#[derive(Debug, Clone, Copy)]
pub(super) struct Slot {
    pub variable: u32,
    pub value: f64,
    pub lower: f64,
    pub upper: f64,
    /// The squared norm of its row in the inverse of the basis, or zero until that is known.
    pub weight: f64,
}

/// What can be derived again from the rows and the basis.
#[derive(Debug, Clone, Default)]
pub(super) struct Derived {
    pub matrix: Arc<Matrix>,
    pub factor: Factor,
    /// For each slot, its steepest-edge priority for leaving the basis.
    pub merits: Vec<f32>,
    pub sum: Accumulator,
    pub inverse_row: Vec<Term>,
    pub pivot_row: Vec<Term>,
    pub column: Vec<Term>,
    pub spare: Vec<Term>,
    pub breakpoints: Vec<Breakpoint>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stale {
    Nothing,
    Values,
    Everything,
}

/// A linear program, with the basis at which its last solve ended.
#[derive(Debug, Clone)]
pub(crate) struct Simplex {
    columns: Arc<[Column]>,
    rows: Vec<Arc<Row>>,
    /// The variables: first the columns, then a slack for each row.
    pub(super) variables: Vec<Variable>,
    pub(super) basis: Vec<Slot>,
    pub(super) derived: Derived,
    stale: Stale,
    pub(super) objective: f64,
    /// Roughly the number of entries touched, as a measure of time that is the same on every run.
    pub(super) work: usize,
}

impl Variable {
    pub fn resting_value(&self) -> f64 {
        if self.freedom < 0.0 { self.upper } else { self.lower }
    }

    /// Puts a non-basic variable at the bound that `direction` leads away from.
    pub fn rest(&mut self, direction: f64) {
        self.freedom = if self.lower == self.upper { 0.0 } else { 1.0_f64.copysign(direction) };
    }
}

impl Slot {
    /// How far the value is out of bounds: positive above the upper one, negative below the lower.
    pub fn excess(&self) -> f64 {
        self.value - self.value.max(self.lower).min(self.upper)
    }

    pub fn merit(&self) -> f32 {
        let excess = self.excess();
        if excess.abs() > PRIMAL_TOLERANCE { (excess * excess / self.weight) as f32 } else { 0.0 }
    }
}

impl Simplex {
    pub fn new(columns: Arc<[Column]>, rows: &[Arc<Row>]) -> Self {
        let variable = |column: &Column| Variable { upper: column.upper, ..Variable::default() };
        let mut program = Self {
            variables: columns.iter().map(variable).collect(),
            columns,
            rows: rows.to_vec(),
            basis: Vec::new(),
            derived: Derived::default(),
            stale: Stale::Everything,
            objective: 0.0,
            work: 0,
        };
        program.start_from_slacks();
        program
    }

    pub fn rows(&self) -> &[Arc<Row>] {
        &self.rows
    }

    /// Gives the same columns other costs. Variables whose reduced costs change sign go to their other bound,
    /// so each slack gets one that no solution reaches.
    pub fn reprice(&mut self, columns: Arc<[Column]>) {
        let (own, slacks) = self.variables.split_at_mut(columns.len());
        for (variable, column) in own.iter_mut().zip(columns.iter()) {
            variable.cost = column.cost + column.nudge;
        }
        for (slack, row) in slacks.iter_mut().zip(&self.rows) {
            slack.cost = 0.0;
            if slack.upper.is_infinite() {
                let least = |&(column, coefficient): &Term| {
                    coefficient.min(0.0) * columns[column as usize].upper
                };
                slack.upper = 1.0 + row.limit - row.terms.iter().map(least).sum::<f64>();
            }
        }
        self.columns = columns;
        if self.stale < Stale::Everything {
            self.compute_reduced_costs();
            self.stale = Stale::Values;
        }
    }

    pub fn add_row(&mut self, row: Arc<Row>) {
        let (variable, lower, upper) = (self.variables.len() as u32, 0.0, f64::INFINITY);
        self.variables.push(Variable { lower, upper, cost: 0.0, reduced_cost: 0.0, freedom: 0.0 });
        self.basis.push(Slot { variable, value: 0.0, lower, upper, weight: 0.0 });
        self.rows.push(row);
        self.stale = Stale::Everything;
    }

    /// Drops the rows whose number is `unwanted`, unless they bind. Returns whether each row was kept.
    pub fn remove_rows(&mut self, unwanted: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut kept = vec![true; self.variables.len()];
        self.basis.retain(|slot| {
            let variable = slot.variable as usize;
            kept[variable] = !variable.checked_sub(self.columns.len()).is_some_and(&unwanted);
            kept[variable]
        });
        let (mut numbers, mut next) = (Vec::with_capacity(kept.len()), 0);
        for &is_kept in &kept {
            numbers.push(next);
            next += u32::from(is_kept);
        }
        self.basis.iter_mut().for_each(|slot| slot.variable = numbers[slot.variable as usize]);
        retain_flagged(&mut self.variables, &kept);
        let kept = kept.split_off(self.columns.len());
        retain_flagged(&mut self.rows, &kept);
        self.stale = Stale::Everything;
        kept
    }

    /// The value that a column is fixed at, if it is.
    pub fn fixed(&self, column: usize) -> Option<f64> {
        let Variable { lower, upper, .. } = self.variables[column];
        (lower == upper).then_some(lower)
    }

    /// Frees columns that were fixed above 0. One that was fixed at 0 has left the matrix, and cannot come back.
    pub fn release(&mut self, columns: &[usize]) {
        for &column in columns {
            let is_basic = self.basis.iter().any(|slot| slot.variable as usize == column);
            let variable = &mut self.variables[column];
            (variable.lower, variable.upper) = (0.0, self.columns[column].upper);
            variable.freedom = if is_basic { 0.0 } else { 1.0 };
        }
        if self.stale < Stale::Everything {
            self.compute_reduced_costs();
            self.stale = Stale::Values;
        }
    }

    /// Fixes a column. To try a value, fix it in a clone.
    pub fn fix(&mut self, column: usize, value: f64) {
        let variable = &mut self.variables[column];
        if variable.freedom == 0.0 || variable.resting_value() != value {
            self.stale = self.stale.max(Stale::Values);
        }
        (variable.lower, variable.upper, variable.freedom) = (value, value, 0.0);
    }

    /// Frees most of its memory until it is solved again.
    pub fn shelve(&mut self) {
        (self.derived, self.stale) = (Derived::default(), Stale::Everything);
    }

    /// The values of the columns and then of the slacks, as the last solve left them.
    pub fn values(&self) -> Vec<f64> {
        let mut values: Vec<f64> = self.variables.iter().map(Variable::resting_value).collect();
        self.basis.iter().for_each(|slot| values[slot.variable as usize] = slot.value);
        values
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// The lower bound that the dual values of the current basis prove, whether it is optimal or not.
    pub fn certificate(&mut self) -> Certificate {
        self.refresh();
        self.work += self.variables.len() + self.derived.matrix.rows.term_count() / 4;
        let prices = self.prices();
        self.certify(|column| column.cost, &prices)
    }

    pub(super) fn certify(&self, cost: impl Fn(&Column) -> f64, prices: &[Term]) -> Certificate {
        let bounds = self.variables.iter().map(|variable| [variable.lower, variable.upper]);
        let (costs, rows) = (self.columns.iter().map(cost).collect(), &self.derived.matrix.rows);
        Certificate::new(costs, bounds, rows, |row| self.rows[row].limit, prices)
    }

    /// Catches up with the changes since the last solve.
    pub(super) fn refresh(&mut self) {
        match std::mem::replace(&mut self.stale, Stale::Nothing) {
            Stale::Nothing => {}
            Stale::Values => self.compute_values(),
            Stale::Everything => {
                let columns = &self.variables[..self.columns.len()];
                let mut in_play: Vec<bool> = columns.iter().map(|c| c.upper > 0.0).collect();
                for slot in self.basis.iter().filter(|s| (s.variable as usize) < columns.len()) {
                    in_play[slot.variable as usize] = true;
                }
                self.derived.matrix = Arc::new(Matrix::new(&self.rows, &in_play));
                self.derived.sum = Accumulator::new(self.variables.len());
                self.refactor();
            }
        }
    }

    /// Factors the basis afresh, and clears the rounding that updates have gathered.
    pub(super) fn refactor(&mut self) {
        let Derived { matrix, factor, spare, .. } = &mut self.derived;
        let mut columns = Lists::default();
        for slot in &self.basis {
            columns.push(matrix.columns.of(slot.variable as usize).iter().copied());
        }
        self.work += 10 * columns.term_count() + 2 * matrix.rows.term_count();
        let Some(fresh) = Factor::new(&columns) else {
            self.start_from_slacks();
            return self.refresh();
        };
        *factor = fresh;
        for (index, slot) in (0..).zip(&mut self.basis).filter(|(_, slot)| slot.weight == 0.0) {
            factor.inverse_row(index, spare);
            slot.weight = spare.iter().map(|term| term.1 * term.1).sum();
            self.work += 8 * spare.len();
        }
        self.compute_reduced_costs();
        self.compute_values();
    }

    /// Starts again from the basis of all slacks, which is never singular.
    fn start_from_slacks(&mut self) {
        self.variables.truncate(self.columns.len());
        for (variable, column) in self.variables.iter_mut().zip(self.columns.iter()) {
            variable.cost = column.cost + column.nudge;
            variable.rest(variable.cost + 0.0);
        }
        self.basis.clear();
        std::mem::take(&mut self.rows).into_iter().for_each(|row| self.add_row(row));
        self.basis.iter_mut().for_each(|slot| slot.weight = 1.0);
    }

    fn prices(&mut self) -> Vec<Term> {
        let costs = self.basis.iter().map(|slot| self.variables[slot.variable as usize].cost);
        let mut prices: Vec<Term> = (0..).zip(costs).collect();
        self.derived.factor.solve_transposed(&mut prices);
        prices
    }

    fn compute_reduced_costs(&mut self) {
        self.variables.iter_mut().for_each(|variable| variable.reduced_cost = variable.cost);
        for (row, price) in self.prices() {
            for &(variable, coefficient) in self.derived.matrix.rows.of(row as usize) {
                self.variables[variable as usize].reduced_cost -= price * coefficient;
            }
        }
        for variable in &mut self.variables {
            let wrong_by = -variable.reduced_cost * variable.freedom;
            if wrong_by > MOST_SHIFTED && variable.upper.is_finite() {
                variable.freedom = -variable.freedom;
            } else if wrong_by > DUAL_TOLERANCE {
                variable.cost -= std::mem::take(&mut variable.reduced_cost);
            }
        }
    }

    fn compute_values(&mut self) {
        let mut resting: Vec<f64> = self.variables.iter().map(Variable::resting_value).collect();
        self.basis.iter().for_each(|slot| resting[slot.variable as usize] = 0.0);
        let mut left: Vec<Term> = (0..).zip(self.rows.iter().map(|row| row.limit)).collect();
        self.objective = 0.0;
        for (variable, &value) in resting.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            self.objective += self.variables[variable].cost * value;
            for &(row, coefficient) in self.derived.matrix.columns.of(variable) {
                left[row as usize].1 -= coefficient * value;
            }
        }
        self.derived.factor.solve(&mut left);
        self.basis.iter_mut().for_each(|slot| slot.value = 0.0);
        left.into_iter().for_each(|(slot, value)| self.basis[slot as usize].value = value);
        for slot in &mut self.basis {
            let variable = &self.variables[slot.variable as usize];
            (slot.lower, slot.upper) = (variable.lower, variable.upper);
            self.objective += variable.cost * slot.value;
        }
        self.derived.merits = self.basis.iter().map(Slot::merit).collect();
        self.work += 4 * self.variables.len();
    }
}
