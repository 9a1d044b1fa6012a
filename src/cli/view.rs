//! `view`: serves the page until Ctrl-C.

use super::terminal::{Terminal, end_on_interrupt, say};
use crate::commands::editor::open_or_solve;
use crate::commands::request::{MapOptions, Solve};
use crate::commands::{Observer, Result};
use crate::view::{Page, PageOptions, listen};

pub fn run(request: Solve, port: u16, map: MapOptions, opens_browser: bool) -> Result<bool> {
    // A port that is taken should not cost a long solve.
    let listener = listen(port)?;
    let options = PageOptions { port, map, time_limit: request.search.time_limit };
    let network = open_or_solve(request, &Terminal)?;
    end_on_interrupt();
    Terminal.note(network.summary());
    network.warnings().iter().for_each(|warning| Terminal.warn(warning));
    let page = Page::serve_on(listener, network.into(), &options)?;
    Terminal.note(
        "the page is at this address until Ctrl-C; download what you want to keep before that",
    );
    say(page.address())?;
    if opens_browser && let Err(error) = page.open_browser() {
        Terminal
            .warn(&format!("no browser could be opened ({error}), so open the address yourself"));
    }
    loop {
        std::thread::park();
    }
}
