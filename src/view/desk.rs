//! Where the server and the worker meet: actions wait here, and the latest answer is posted here.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use serde::Deserialize;
use serde_json::{Value, json};
use tokio::sync::watch;

use super::packet::Numbers;
use crate::commands::Network;
use crate::commands::editor::Edit;
use crate::solve::Control;

/// No hand gets further ahead of the worker than this.
const MOST_WAITING: usize = 256;

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Action {
    /// Shows an edit without keeping it. A later action makes it needless.
    Preview(Edit),
    Commit(Edit),
    /// Ends a preview.
    Release,
    Undo,
    Redo,
    Restart,
    /// Shows the first-order estimate in so many steps, or hides it.
    Estimate(Option<std::num::NonZeroU8>),
    /// Cuts short the searches of all actions before it. Their edits are still made.
    Cancel,
}

/// What the worker does next.
pub enum Task {
    Act(Action),
    Settle,
}

/// A tree as the page draws it.
pub struct Frame {
    pub header: Value,
    pub numbers: Numbers,
    /// The tree that was last kept.
    pub network: Arc<Network>,
}

#[derive(Clone)]
pub struct Answer {
    /// It counts the frames, from 1.
    pub frame_number: u64,
    pub frame: Arc<Frame>,
    /// The ticket of the last action that has been dealt with.
    pub done: u64,
    pub is_working: bool,
    /// Why the last action failed.
    pub notice: Option<String>,
}

pub struct Desk {
    queue: Mutex<Queue>,
    has_news: Condvar,
    pub answer: watch::Sender<Answer>,
}

#[derive(Default)]
struct Queue {
    waiting: VecDeque<(u64, Action)>,
    last_ticket: u64,
    /// The handle of the running task.
    running: Option<(Control, GivesWay)>,
    is_closed: bool,
}

/// Whether a running task is stopped for the next action.
enum GivesWay {
    Always,
    /// A preview that gave way to the next preview would never be seen.
    ExceptToPreview,
    Never,
}

impl GivesWay {
    fn to(&self, action: &Action) -> bool {
        match self {
            Self::Always => true,
            Self::ExceptToPreview => !matches!(action, Action::Preview(_)),
            Self::Never => matches!(action, Action::Cancel),
        }
    }
}

impl Desk {
    pub fn new(frame: Frame) -> Self {
        let frame = Arc::new(frame);
        let answer = Answer { frame_number: 1, frame, done: 0, is_working: false, notice: None };
        Self {
            queue: Mutex::default(),
            has_news: Condvar::new(),
            answer: watch::Sender::new(answer),
        }
    }

    /// Takes an action and returns its ticket, unless too many are waiting.
    pub fn submit(&self, action: Action) -> Option<u64> {
        let mut queue = self.queue();
        let is_cancel = matches!(action, Action::Cancel);
        queue.waiting.retain(|(_, it)| match it {
            Action::Preview(_) => false,
            Action::Cancel => !is_cancel,
            _ => true,
        });
        if queue.waiting.len() >= MOST_WAITING && !is_cancel {
            return None;
        }
        if let Some((control, _)) = queue.running.as_ref().filter(|it| it.1.to(&action)) {
            control.stop();
        }
        queue.last_ticket += 1;
        let ticket = queue.last_ticket;
        queue.waiting.push_back((ticket, action));
        self.has_news.notify_one();
        Some(ticket)
    }

    /// Waits for the next task, and returns it with its ticket and its handle. There is none once the page is closed.
    pub fn next(&self, is_unsettled: bool, has_tracker: bool) -> Option<(Task, u64, Control)> {
        let is_idle = |it: &mut Queue| it.waiting.is_empty() && !is_unsettled && !it.is_closed;
        let mut queue =
            self.has_news.wait_while(self.queue(), is_idle).unwrap_or_else(PoisonError::into_inner);
        let (ticket, task) = match queue.waiting.pop_front() {
            Some((ticket, action)) => (ticket, Task::Act(action)),
            None => (queue.last_ticket, Task::Settle),
        };
        let gives_way = match task {
            Task::Settle => GivesWay::Always,
            Task::Act(Action::Preview(_)) if !has_tracker => GivesWay::ExceptToPreview,
            Task::Act(_) => GivesWay::Never,
        };
        let control = Control::default();
        if queue.waiting.iter().any(|(_, it)| matches!(it, Action::Cancel)) {
            control.stop();
        }
        queue.running = Some((control.clone(), gives_way));
        (!queue.is_closed).then_some((task, ticket, control))
    }

    /// Posts the result of a task.
    pub fn post(
        &self,
        done: u64,
        frame: Option<Frame>,
        notice: Option<String>,
        is_unsettled: bool,
    ) {
        let mut queue = self.queue();
        queue.running = None;
        self.answer.send_modify(|answer| {
            if let Some(frame) = frame {
                (answer.frame, answer.frame_number) = (Arc::new(frame), answer.frame_number + 1);
            }
            answer.is_working = is_unsettled || !queue.waiting.is_empty();
            (answer.done, answer.notice) = (done, notice);
        });
    }

    /// The latest answer, without its frame if the page has been sent that already.
    pub fn packet(&self, frame_sent: &mut u64) -> Vec<u8> {
        let running = self.queue().running.as_ref().map(|(control, _)| control.progress());
        let Answer { frame_number, frame, done, is_working, notice } = self.answer.borrow().clone();
        let (none, is_new) =
            (Numbers::default(), std::mem::replace(frame_sent, frame_number) != frame_number);
        let header = json!({
            "frame": is_new.then_some(&frame.header),
            "done": done,
            "working": is_working || running.is_some(),
            "progress": running,
            "notice": notice,
        });
        if is_new { &frame.numbers } else { &none }.packed_with(&header)
    }

    /// Waits until every action so far has been dealt with.
    pub async fn catch_up(&self) {
        let ticket = self.queue().last_ticket;
        _ = self.answer.subscribe().wait_for(|answer| answer.done >= ticket).await;
    }

    pub fn network(&self) -> Arc<Network> {
        Arc::clone(&self.answer.borrow().frame.network)
    }

    pub fn close(&self) {
        let mut queue = self.queue();
        queue.is_closed = true;
        queue.running.iter().for_each(|(control, _)| control.stop());
        self.has_news.notify_one();
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
