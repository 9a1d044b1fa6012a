//! The thread that holds the editor. It alone does slow work, so the server can always answer.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use serde_json::json;

use super::desk::{Action, Desk, Frame, Task};
use super::packet::Numbers;
use crate::commands::editor::{Account, Base, Editor, Estimate};
use crate::commands::{Failure, Result, refuse};
use crate::solve::Control;

const STOPPED: &str = "the search was stopped, and this is the best tree that it had found";
const FAULT: &str = "this edit met a fault in steiner-adapt, and was not made";

pub struct Worker {
    editor: Editor,
    base: Arc<Base>,
    desk: Arc<Desk>,
    /// The steps of the first-order estimate, if it is shown.
    estimate: Option<usize>,
    was_stopped: bool,
}

impl Worker {
    pub fn new(base: Arc<Base>) -> io::Result<(Self, Arc<Desk>)> {
        let editor = Editor::new(Arc::clone(&base));
        let desk = Arc::new(Desk::new(frame(&editor, &base, None)?));
        Ok((
            Self { editor, base, desk: Arc::clone(&desk), estimate: None, was_stopped: false },
            desk,
        ))
    }

    pub fn run(mut self) {
        let mut notice = None;
        while let Some((task, ticket, control)) =
            self.desk.next(self.editor.is_unsettled(), self.editor.has_tracker())
        {
            notice.take_if(|_| matches!(task, Task::Act(_)));
            // The edits so far exist nowhere else, so they must outlive a panic.
            let result = catch_unwind(AssertUnwindSafe(|| self.perform(task, &control)));
            let result = result.unwrap_or_else(|_| {
                self.editor.recover();
                Err(Failure::Usage(FAULT.to_owned()))
            });
            self.was_stopped = control.is_stopped();
            let frame = frame(&self.editor, &self.base, self.estimate);
            notice = result.err().map(|it| it.to_string()).or(notice);
            notice = notice.or_else(|| frame.as_ref().err().map(ToString::to_string));
            self.desk.post(ticket, frame.ok(), notice.clone(), self.editor.is_unsettled());
        }
    }

    /// The error is the notice for the page.
    fn perform(&mut self, task: Task, control: &Control) -> Result<()> {
        let editor = &mut self.editor;
        let action = match task {
            Task::Settle => return editor.settle(control),
            Task::Act(Action::Preview(edit)) => return editor.preview(&edit, control),
            Task::Act(action) => action,
        };
        editor.release();
        match action {
            Action::Commit(edit) => editor.commit(&edit, control)?,
            Action::Undo => editor.history.undo(),
            Action::Redo => editor.history.redo(),
            Action::Restart => editor.history.restart(),
            Action::Estimate(steps) => self.estimate = steps.map(|it| it.get().into()),
            Action::Cancel => {
                editor.leave_as_it_is();
                refuse(self.was_stopped, STOPPED)?;
            }
            Action::Release | Action::Preview(_) => {}
        }
        Ok(())
    }
}

fn frame(editor: &Editor, base: &Base, estimate_steps: Option<usize>) -> io::Result<Frame> {
    let (step, history, mut numbers) = (editor.shown(), &editor.history, Numbers::default());
    let (sites, first_count) = (step.network.sites(), base.network.sites().count());
    let added =
        step.keys.iter().enumerate().skip(step.keys.partition_point(|&it| it < first_count));
    let estimate = estimate_steps.map(|steps| {
        let Estimate { traces, lines } = Estimate::of(step, base, steps);
        json!({ "steps": steps, "traces": numbers.add_traces(&traces), "lines": lines })
    });
    let header = json!({
        "traces": numbers.add_traces(&step.traces(base)?),
        "keys": numbers.add(step.keys.iter().map(|&key| key as f64)),
        "places": numbers.add(step.places(base).into_flattened()),
        "coordinates": numbers.add(sites.coordinates.iter().copied()),
        "addedNames": serde_json::Map::from_iter(added.map(|(site, key)| (key.to_string(), json!(sites.name(site))))),
        "account": Account::of(step, base),
        "cost": step.network.cost(),
        "switches": step.switches,
        "estimate": estimate,
        "canUndo": history.can_undo(),
        "canRedo": history.can_redo(),
    });
    Ok(Frame { header, numbers, network: Arc::clone(&history.current().network) })
}
