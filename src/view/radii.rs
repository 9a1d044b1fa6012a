//! The radii of the sites, each worked out when it is first asked for.

use std::collections::HashMap;
use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::{ThreadPool, ThreadPoolBuilder};
use serde_json::json;

use super::STACK;
use super::packet::Numbers;
use crate::commands::editor::Base;
use crate::solve::Control;

pub struct Radii {
    /// It has one thread, which leaves the others to a drag.
    pool: ThreadPool,
    known: Mutex<Known>,
}

#[derive(Default)]
struct Known {
    packets: HashMap<usize, Vec<u8>>,
    /// The handle of the latest search.
    latest: Control,
}

impl Radii {
    pub fn new() -> io::Result<Self> {
        let pool = ThreadPoolBuilder::new().num_threads(1).stack_size(STACK).build();
        Ok(Self { pool: pool.map_err(io::Error::other)?, known: Mutex::default() })
    }

    /// It stops the search before it, whose site is no longer the selected one.
    pub fn packet(&self, site: usize, base: &Base) -> Vec<u8> {
        let control = self.stop();
        if let Some(packet) = self.known().packets.get(&site) {
            return packet.clone();
        }
        let found = self.pool.install(|| base.radius(site, &control));
        let is_final = found.is_ok() && !control.is_stopped();
        let (traces, words) = match found {
            _ if control.is_stopped() => {
                (Vec::new(), "The search for the radius was stopped.".to_owned())
            }
            Ok(found) => found,
            Err(failure) => (Vec::new(), failure.to_string()),
        };
        let mut numbers = Numbers::default();
        let header = json!({ "traces": numbers.add_traces(&traces), "words": words });
        let packet = numbers.packed_with(&header);
        self.known().packets.extend(is_final.then(|| (site, packet.clone())));
        packet
    }

    /// Stops any search, and returns the handle for the next.
    pub fn stop(&self) -> Control {
        let mut known = self.known();
        std::mem::take(&mut known.latest).stop();
        known.latest.clone()
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
