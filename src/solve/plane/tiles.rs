//! Generating the heuristic's small components, one tile of sites at a time.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::close::Candidate;
use super::generate::Generator;
use super::sites::Sites;
use crate::solve::control::Budget;

/// A tile has this many sites, and is widened by this many rings of neighbours.
const TILE: usize = 4096;
const HALO_RINGS: usize = 3;

/// Time and memory are linear in the number of sites.
pub(super) fn small_components(sites: &Sites, budget: &Budget) -> Vec<Candidate> {
    let tile_of = |site: u32| sites.spatial_ranks[site as usize] as usize / TILE;
    let mut tiles = vec![Vec::new(); sites.points.len().div_ceil(TILE)];
    (0..sites.points.len() as u32).for_each(|site| tiles[tile_of(site)].push(site));
    let (tile_count, done) = (tiles.len(), AtomicUsize::new(0));
    let generate = |(tile, mut members): (usize, Vec<u32>)| {
        if budget.is_spent() {
            return Vec::new();
        }
        if members.len() < sites.points.len() {
            // The limit is for hubs, such as the centre of a circle of sites.
            sites.widen(&mut members, HALO_RINGS, TILE / 2, |site| tile_of(site) != tile);
        }
        let mut generator = Generator::new(sites, &members);
        while !generator.is_complete() && generator.widen(usize::MAX, &budget.silent()) {}
        let is_own = |candidate: &Candidate| tile_of(candidate.hyperedge.vertices[0]) == tile;
        let percent = 100 * (done.fetch_add(1, Ordering::Relaxed) + 1) / tile_count;
        budget.report(format!("small components: {percent}% of the sites done"));
        generator.candidates.into_iter().filter(is_own).collect()
    };
    tiles.into_par_iter().enumerate().flat_map_iter(generate).collect()
}
