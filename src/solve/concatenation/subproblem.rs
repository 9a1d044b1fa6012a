//! One node of branch and cut: the relaxation with some hyperedges fixed, its cuts, and a pool of idle cuts.

use std::sync::Arc;

use super::flow::LEAST_VIOLATION;
use super::relaxation::Model;
use crate::network::retain_flagged;
use crate::simplex::{Certificate, Row, Simplex, Status};
use crate::solve::control::Allowance;

// These were set by judgement. They trade the size of the linear program for the number of rounds of cuts.
/// The work that the simplex method does between looks at the allowance.
const SLICE: usize = 2_000_000;
/// A cut that has been slack for this many rounds goes to the pool.
const MOST_IDLE_ROUNDS: u8 = 4;
/// The pool holds this many cuts for each vertex, and drops the oldest.
const POOL_PER_VERTEX: usize = 3;
/// With this many violated cuts in the pool, no new ones are sought.
const ENOUGH_FROM_POOL: usize = 10;
/// The work of one trial in strong branching, for each variable.
const PROBE_WORK_PER_VARIABLE: usize = 50;
/// A value this near 0 or 1 counts as whole. It lies well above the simplex method's tolerance.
pub(super) const INTEGRAL: f64 = 1e-6;

#[derive(Clone)]
pub(super) struct Subproblem<'a> {
    model: &'a Model<'a>,
    program: Simplex,
    /// For each cut, the number of rounds for which it has been slack.
    idle: Vec<u8>,
    pool: Vec<Arc<Row>>,
    /// The values of all variables, as the last solve left them.
    values: Vec<f64>,
    /// No tree that obeys the decisions is shorter.
    pub bound: f64,
}

/// Why the work on a subproblem ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    /// It holds nothing shorter than the cutoff.
    Closed,
    /// The allowance is spent, or the simplex method failed. Its bound still holds.
    Abandoned,
}

impl<'a> Subproblem<'a> {
    pub fn root(model: &'a Model<'a>, bound: f64) -> Self {
        let program = model.program();
        Self { model, program, idle: Vec::new(), pool: Vec::new(), values: Vec::new(), bound }
    }

    /// Solves the relaxation as it stands, and fixes the hyperedges whose reduced costs rule out the other
    /// value.
    pub fn solve(&mut self, cutoff: f64, allowance: &mut Allowance) -> Result<(), End> {
        let status = loop {
            let status = self.program.solve(f64::INFINITY, SLICE);
            allowance.spend(self.program.take_work());
            if status != Status::Stopped || allowance.is_spent() {
                break status;
            }
        };
        let certificate =
            self.raise_bound(status).filter(|_| self.bound < cutoff).ok_or(End::Closed)?;
        if status != Status::Optimal {
            return Err(End::Abandoned);
        }
        self.values = self.program.values();
        let room = self.model.objective_of(cutoff) - certificate.bound;
        let costs = &certificate.reduced_costs[..self.values().len()];
        for (hyperedge, &cost) in costs.iter().enumerate() {
            if cost.abs() > room && self.program.fixed(hyperedge).is_none() {
                self.decide(hyperedge, cost < 0.0);
            }
        }
        Ok(())
    }

    /// A lower bound with one more hyperedge fixed, from a few iterations, for strong branching.
    pub fn probe(
        &self,
        hyperedge: usize,
        chosen: bool,
        cutoff: f64,
        allowance: &mut Allowance,
    ) -> f64 {
        let mut program = self.program.clone();
        program.fix(hyperedge, f64::from(chosen));
        let mut trial =
            Self { program, idle: Vec::new(), pool: Vec::new(), values: Vec::new(), ..*self };
        let most_work = PROBE_WORK_PER_VARIABLE * self.values.len();
        let status = trial.program.solve(self.model.objective_of(cutoff) + 1e-6, most_work);
        trial.raise_bound(status);
        allowance.spend(trial.program.take_work() + 2 * self.values.len());
        trial.bound
    }

    fn raise_bound(&mut self, status: Status) -> Option<Certificate> {
        let certificate = (status != Status::Infeasible).then(|| self.program.certificate());
        let objective = certificate.as_ref().map_or(f64::INFINITY, |proof| proof.bound);
        self.bound = self.bound.max(self.model.length_of(objective));
        certificate
    }

    /// Adds constraints that the solution violates, and returns whether there were any.
    pub fn cut(&mut self, allowance: &mut Allowance) -> bool {
        allowance.spend(self.pool.iter().map(|row| row.terms.len()).sum::<usize>() / 4);
        let mut cuts: Vec<Arc<Row>> =
            self.pool.extract_if(.., |row| row.slack(&self.values) < -LEAST_VIOLATION).collect();
        if cuts.len() < ENOUGH_FROM_POOL {
            let (mut rows, work) = self.model.separate(&self.program, &self.values);
            allowance.spend(work);
            rows.retain(|(_, row)| cuts.iter().all(|cut| **cut != *row));
            cuts.extend(rows.into_iter().map(|(_, row)| Arc::new(row)));
        }
        if cuts.is_empty() {
            return false;
        }
        self.add(cuts);
        true
    }

    /// Adds those of `rows` that the solution violates, and returns whether there were any.
    pub fn enforce(&mut self, rows: &[Arc<Row>]) -> bool {
        let is_violated = |row: &&Arc<Row>| row.slack(&self.values) < -LEAST_VIOLATION;
        let violated: Vec<Arc<Row>> = rows.iter().filter(is_violated).cloned().collect();
        let has_any = !violated.is_empty();
        if has_any {
            self.add(violated);
        }
        has_any
    }

    fn add(&mut self, cuts: Vec<Arc<Row>>) {
        self.retire_idle_cuts();
        self.idle.resize(self.idle.len() + cuts.len(), 0);
        cuts.into_iter().for_each(|cut| self.program.add_row(cut));
    }

    /// The bound and the reduced costs of the last solve, as lengths.
    pub fn certificate(&mut self) -> Certificate {
        let Certificate { bound, mut reduced_costs } = self.program.certificate();
        reduced_costs.iter_mut().for_each(|cost| *cost *= self.model.unit);
        Certificate { bound: self.model.length_of(bound), reduced_costs }
    }

    fn retire_idle_cuts(&mut self) {
        let slacks = &self.values[self.values.len() - self.idle.len()..];
        for (idle, &slack) in self.idle.iter_mut().zip(slacks) {
            *idle = if slack > LEAST_VIOLATION { idle.saturating_add(1) } else { 0 };
        }
        let first_cut = self.model.graph.tree.len();
        let cuts = self.program.rows()[first_cut..].to_vec();
        let is_idle =
            |row: usize| row >= first_cut && self.idle[row - first_cut] >= MOST_IDLE_ROUNDS;
        let kept = self.program.remove_rows(is_idle).split_off(first_cut);
        retain_flagged(&mut self.idle, &kept);
        self.pool.extend(cuts.into_iter().zip(kept).filter(|(_, kept)| !kept).map(|(cut, _)| cut));
        self.pool.drain(..self.pool.len().saturating_sub(POOL_PER_VERTEX * first_cut));
    }

    pub fn decide(&mut self, hyperedge: usize, chosen: bool) {
        self.program.fix(hyperedge, f64::from(chosen));
    }

    /// Undoes the decisions to take these hyperedges, and with them the bound.
    pub fn release(&mut self, hyperedges: &[usize]) {
        self.program.release(hyperedges);
        self.bound = f64::NEG_INFINITY;
    }

    /// Frees most of its memory while it waits its turn.
    pub fn shelve(&mut self) {
        self.program.shelve();
        self.values = Vec::new();
    }

    /// The value of each hyperedge in the last solution.
    pub fn values(&self) -> &[f64] {
        &self.values[..self.model.graph.hyperedges.len()]
    }

    /// The undecided hyperedges that the solution takes in part, with their values.
    pub fn fractional(&self) -> impl Iterator<Item = (usize, f64)> {
        self.values().iter().copied().enumerate().filter(|&(hyperedge, value)| {
            value.min(1.0 - value) > INTEGRAL && self.program.fixed(hyperedge).is_none()
        })
    }
}
