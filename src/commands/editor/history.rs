//! The steps that can be undone and redone.

use std::collections::VecDeque;

use super::Step;

// Each step holds a whole tree, so the oldest are forgotten. Both limits were set by judgement.
const MOST_STEPS: usize = 200;
const MOST_SITES: usize = 3_000_000;

pub struct History {
    first: Step,
    steps: VecDeque<Step>,
    current: usize,
}

impl History {
    pub(super) fn new(first: Step) -> Self {
        Self { steps: [first.clone()].into(), first, current: 0 }
    }

    pub fn current(&self) -> &Step {
        &self.steps[self.current]
    }

    pub(super) fn current_mut(&mut self) -> &mut Step {
        &mut self.steps[self.current]
    }

    pub(super) fn push(&mut self, step: Step) {
        let most = (MOST_SITES / step.keys.len()).clamp(2, MOST_STEPS);
        self.steps.truncate(self.current + 1);
        self.steps.push_back(step);
        self.steps.drain(..self.steps.len().saturating_sub(most));
        self.current = self.steps.len() - 1;
    }

    pub fn can_undo(&self) -> bool {
        self.current > 0
    }

    pub fn can_redo(&self) -> bool {
        self.current + 1 < self.steps.len()
    }

    pub fn undo(&mut self) {
        self.current -= usize::from(self.can_undo());
    }

    pub fn redo(&mut self) {
        self.current += usize::from(self.can_redo());
    }

    /// Goes back to the start, as a step that can be undone.
    pub fn restart(&mut self) {
        self.push(self.first.clone());
    }
}
