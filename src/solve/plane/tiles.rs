//! Generating the heuristic's small components, one tile of sites at a time.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::close::Candidate;
use super::generate::Generator;
use super::sites::Sites;
use crate::parallel;
use crate::solve::concatenation::Hyperedge;
use crate::solve::control::Budget;

/// The sites in a tile, and the rings of neighbours that widen it. Both were set by judgement: larger tiles
/// take more memory, and a wider halo repeats more work but loses fewer components at the seams.
const TILE: usize = 4096;
const HALO_RINGS: usize = 3;

/// The small components that have a wanted site. Time and memory are linear in the number of sites.
pub(super) fn small_components(
    sites: &Sites,
    is_wanted: impl Fn(u32) -> bool + Sync,
    budget: &Budget,
) -> Vec<Candidate> {
    by_tiles(sites, is_wanted, budget, |generator| generator.candidates)
}

/// As [`small_components`], with whatever `harvest` takes from the generator of each tile.
pub(super) fn by_tiles<T: AsRef<Hyperedge> + Send>(
    sites: &Sites,
    is_wanted: impl Fn(u32) -> bool + Sync,
    budget: &Budget,
    harvest: impl Fn(Generator) -> Vec<T> + Sync,
) -> Vec<T> {
    let tile_of =
        |site: u32| is_wanted(site).then(|| sites.spatial_ranks[site as usize] as usize / TILE);
    let mut tiles = vec![Vec::new(); sites.points.len().div_ceil(TILE)];
    for site in 0..sites.points.len() as u32 {
        tile_of(site).into_iter().for_each(|tile| tiles[tile].push(site));
    }
    let (tile_count, done) = (tiles.len(), AtomicUsize::new(0));
    let generate = |tile: usize| {
        let mut members = tiles[tile].clone();
        if members.is_empty() || budget.is_spent() {
            return Vec::new();
        }
        if members.len() < sites.points.len() {
            // The limit is for hubs, such as the centre of a circle of sites.
            sites.widen(&mut members, HALO_RINGS, TILE / 2, |site| tile_of(site) != Some(tile));
        }
        let mut generator = Generator::new(sites, &members);
        while !generator.is_complete() && generator.grow(usize::MAX, &budget.silent()) {}
        let is_own = |found: &T| {
            found.as_ref().vertices.iter().find_map(|&site| tile_of(site)) == Some(tile)
        };
        let percent = 100 * (done.fetch_add(1, Ordering::Relaxed) + 1) / tile_count;
        budget.report(format!("small components: {percent}% of the sites done"));
        harvest(generator).into_iter().filter(is_own).collect()
    };
    parallel::in_ranges(tile_count, 1, |range| range.flat_map(generate).collect())
}
