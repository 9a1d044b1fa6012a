//! A page on which sites are dragged, added and removed, while the tree follows.
//!
//! ```
//! use steiner_adapt::Network;
//! use steiner_adapt::request::Solve;
//! use steiner_adapt::view::{Page, PageOptions};
//!
//! let tree = Network::solve(&Solve::sites([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]))?;
//! let page = Page::serve(tree, &PageOptions::default())?;
//! assert!(page.address().starts_with("http://127.0.0.1:"));
//! assert_eq!(page.network().sites().count(), 3); // It has the edits that were made so far.
//! # Ok::<(), steiner_adapt::Failure>(())
//! ```

mod desk;
mod gate;
mod packet;
mod radii;
mod routes;
mod worker;

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::thread::{Builder, JoinHandle};
use std::time::Duration;

use axum::serve::ListenerExt;
use tokio::sync::oneshot;

use crate::SolveOptions;
use crate::commands::editor::Base;
use crate::commands::{Failure, Network, Result};
use crate::report::MapOptions;
use desk::Desk;
use gate::Gate;

/// The solvers get as much stack as they have on a main thread.
const STACK: usize = 8 << 20;

/// How a [`Page`] is served.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct PageOptions {
    /// The port to listen on. With 0, any that is free is taken.
    pub port: u16,
    /// The title and the labels, of the page and of the picture that it offers.
    pub map: MapOptions,
    /// The longest that one search may take.
    pub time_limit: Option<Duration>,
}

/// A page that is served to this computer alone, from threads of its own, until it is dropped.
pub struct Page {
    address: String,
    desk: Arc<Desk>,
    /// The server's thread, and a line whose closing ends it.
    server: Option<(JoinHandle<()>, oneshot::Sender<()>)>,
}

impl Page {
    /// Starts to serve the page of this tree.
    pub fn serve(network: impl Into<Arc<Network>>, options: &PageOptions) -> Result<Self> {
        Self::serve_on(listen(options.port)?, network.into(), options)
    }

    pub(crate) fn serve_on(
        listener: TcpListener,
        network: Arc<Network>,
        options: &PageOptions,
    ) -> Result<Self> {
        let limits = SolveOptions { time_limit: options.time_limit, ..SolveOptions::default() };
        let base = Arc::new(Base::new(network, limits)?);
        let gate = Gate::new(listener.local_addr()?.port())?;
        let (worker, desk) = worker::Worker::new(Arc::clone(&base))?;
        let mut page = Self { address: gate.address(), desk: Arc::clone(&desk), server: None };
        let router = routes::router(gate, base, desk, options.map.clone())?;
        let runtime = tokio::runtime::Builder::new_current_thread()
            .thread_stack_size(STACK)
            .enable_all()
            .build()?;
        listener.set_nonblocking(true)?;
        let listener = runtime.block_on(async { tokio::net::TcpListener::from_std(listener) })?;
        // Nagle's algorithm would hold each small answer back for longer than a tree takes.
        let listener = listener.tap_io(|stream| _ = stream.set_nodelay(true));
        let (line, closed) = oneshot::channel();
        Builder::new().stack_size(STACK).spawn(|| worker.run())?;
        let server = Builder::new().spawn(move || {
            runtime.spawn(axum::serve(listener, router).into_future());
            _ = runtime.block_on(closed);
            runtime.shutdown_background();
        })?;
        page.server = Some((server, line));
        Ok(page)
    }

    /// Where a browser finds it. The address holds a secret, and whoever has that can see and edit the tree.
    pub fn address(&self) -> &str {
        &self.address
    }

    /// Opens it in the user's browser.
    pub fn open_browser(&self) -> io::Result<()> {
        open::that_detached(&self.address)
    }

    /// The tree with the edits that have been made so far.
    pub fn network(&self) -> Arc<Network> {
        self.desk.network()
    }
}

impl Drop for Page {
    fn drop(&mut self) {
        self.desk.close();
        if let Some((server, line)) = self.server.take() {
            drop(line);
            _ = server.join();
        }
    }
}

impl std::fmt::Debug for Page {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Page").finish_non_exhaustive()
    }
}

/// Claims a port on the loopback interface, which no other computer can reach.
pub(crate) fn listen(port: u16) -> Result<TcpListener> {
    TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|error| {
        Failure::Usage(format!(
            "cannot listen on port {port}: {error}; without --port, a free one is taken"
        ))
    })
}
