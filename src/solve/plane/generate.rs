//! Generating candidate full components, by growing branches one size at a time.
//!
//! Every full component has a Steiner point none of whose three branches holds more than half of its
//! terminals. It is closed there, between the largest of the three and the merge of the other two. So
//! branches of up to three terminals already give nearly all components of up to six.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::boxes::{BoxTree, Headings, Hits, Region};
use super::branch::Branch;
use super::close::{Candidate, close};
use super::fork::{Scope, fork};
use super::known::Known;
use super::sites::Sites;
use super::{Extent, reach, rivals};
use crate::solve::control::Budget;

/// The heuristic's limits: the size of a branch, and the number of them for each site.
const SMALL_BRANCH: usize = 3;
const SMALL_BRANCHES_PER_SITE: usize = 300;
/// Round a large empty space every branch could meet every other; it tries only the nearest.
const MOST_PARTNERS: usize = 200;
/// Some 4 GB. Large lattices have more branches than any memory holds.
const MOST_BRANCHES: usize = 12_000_000;
/// The heuristic works on tiles of this many sites, widened by this many rings of neighbours.
const TILE: usize = 8192;
const HALO_RINGS: usize = 3;
/// The number of branches in one parallel job.
const CHUNK: usize = 64;

/// Every component that a shortest tree could need, and whether the list is complete.
pub(super) fn all(sites: &Sites, budget: &Budget) -> (Vec<Candidate>, bool) {
    let members: Vec<u32> = (0..sites.points.len() as u32).collect();
    let (candidates, complete) = grow(sites, &members, Extent::All, budget);
    (shortest_of_each(candidates), complete)
}

/// The small components, in time and memory linear in the number of sites.
pub(super) fn small(sites: &Sites, budget: &Budget) -> Vec<Candidate> {
    let tile_of = |site: u32| sites.spatial_ranks[site as usize] as usize / TILE;
    let mut tiles = vec![Vec::new(); sites.points.len().div_ceil(TILE)];
    (0..sites.points.len() as u32).for_each(|site| tiles[tile_of(site)].push(site));
    let mut candidates = Vec::new();
    for (tile, mut members) in tiles.into_iter().enumerate().take_while(|_| !budget.is_spent()) {
        budget.report(format!(
            "small components: {}% of the sites done",
            100 * tile * TILE / sites.points.len()
        ));
        for _ in 0..if members.len() < sites.points.len() { HALO_RINGS } else { 0 } {
            let ring = members
                .iter()
                .flat_map(|&site| sites.neighbours(site))
                .filter(|&&site| tile_of(site) != tile);
            // The limit is for hubs, such as the centre of a circle of sites.
            members.extend(ring.take(TILE / 2).copied().collect::<Vec<u32>>());
            members.sort_unstable();
            members.dedup();
        }
        let (found, _) = grow(sites, &members, Extent::Small, &budget.silent());
        candidates.extend(
            shortest_of_each(found)
                .into_iter()
                .filter(|c| tile_of(c.hyperedge.vertices[0]) == tile),
        );
    }
    candidates
}

fn shortest_of_each(mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    candidates.sort_by(|Candidate { hyperedge: a, .. }, Candidate { hyperedge: b, .. }| {
        a.vertices.cmp(&b.vertices).then(a.length.total_cmp(&b.length))
    });
    candidates.dedup_by(|later, earlier| later.hyperedge.vertices == earlier.hyperedge.vertices);
    candidates
}

/// The branches of one size.
struct Level {
    branches: Vec<Branch>,
    boxes: BoxTree,
}

#[derive(Default)]
struct Harvest {
    branches: Vec<Branch>,
    candidates: Vec<Candidate>,
}

/// `members` is sorted.
fn grow(sites: &Sites, members: &[u32], extent: Extent, budget: &Budget) -> (Vec<Candidate>, bool) {
    let (largest, most) = match extent {
        Extent::Small => (SMALL_BRANCH, SMALL_BRANCHES_PER_SITE * members.len()),
        Extent::All => (usize::MAX, MOST_BRANCHES),
    };
    let longest_edge =
        members.windows(2).map(|pair| sites.bottleneck(pair[0], pair[1])).fold(0.0, f64::max);
    let mut scope = Scope {
        known: Known::new(sites, &[]),
        sites,
        members,
        longest_edge,
        hasty: extent == Extent::Small,
    };
    let terminals =
        members.iter().map(|&site| Branch::terminal(sites, site, reach::of_terminal(&scope, site)));
    let mut waiting: Vec<Vec<Branch>> = vec![terminals.collect()];
    let (mut levels, mut candidates, count) = (Vec::new(), Vec::new(), AtomicUsize::new(0));
    let mut known_count = 0;
    while let Some(branches) = waiting.get_mut(levels.len()) {
        let mut branches = std::mem::take(branches);
        if !levels.is_empty() && !scope.hasty {
            rivals::thin_out(&mut branches);
        }
        branches.sort_by_cached_key(|branch| sites.spatial_ranks[branch.near as usize]);
        let boxes = BoxTree::new(branches.iter().map(|branch| branch.region).collect());
        levels.push(Level { branches, boxes });
        let (size, newest) = (levels.len(), levels[levels.len() - 1].branches.len());
        budget.report(format!("generating components: {newest} branches of {size} terminals"));
        if !scope.hasty && candidates.len() > known_count {
            candidates = shortest_of_each(candidates);
            (scope.known, known_count) = (Known::new(sites, &candidates), candidates.len());
        }
        let job = |chunk: usize| {
            let (mut hits, mut harvest) = (Hits::default(), Harvest::default());
            for index in chunk * CHUNK..newest.min((chunk + 1) * CHUNK) {
                pair_up(&scope, &levels, index, largest, &mut hits, &mut harvest);
            }
            harvest
        };
        // Whether the total passes the limit does not depend on the order of the jobs.
        let within_limits = |harvest: &Harvest| {
            count.fetch_add(harvest.branches.len(), Ordering::Relaxed) + harvest.branches.len()
                <= most
                && !budget.is_spent()
        };
        let harvests = (0..newest.div_ceil(CHUNK))
            .into_par_iter()
            .map(|chunk| Some(job(chunk)).filter(within_limits));
        let Some(harvests) = harvests.collect::<Option<Vec<Harvest>>>() else {
            return (candidates, false);
        };
        for harvest in harvests {
            candidates.extend(harvest.candidates);
            for branch in harvest.branches {
                waiting.resize_with(waiting.len().max(branch.sites.len()), Vec::new);
                waiting[branch.sites.len() - 1].push(branch);
            }
        }
    }
    (candidates, true)
}

/// Tries one branch of the newest level with every branch before it.
fn pair_up(
    scope: &Scope,
    levels: &[Level],
    index: usize,
    largest: usize,
    hits: &mut Hits,
    harvest: &mut Harvest,
) {
    let size = levels.len();
    let a = &levels[size - 1].branches[index];
    let [on_left, facing, on_right] =
        [240, 180, 120].map(|degrees| a.region.headings.turned(degrees));
    for (other_size, level) in (1..).zip(levels) {
        let closes = size > 1 && other_size >= a.larger_child;
        let merges = size + other_size <= largest;
        let only =
            |wanted: bool, headings: Headings| if wanted { headings } else { Headings::default() };
        let (on_left, facing, on_right) =
            (only(merges, on_left), only(closes, facing), only(merges, on_right));
        let mut query: Region = a.region;
        query.headings = on_left.or(facing).or(on_right);
        let limit = if other_size == size { index } else { level.branches.len() };
        level.boxes.search(&query, limit, hits);
        if scope.hasty && hits.found.len() > MOST_PARTNERS {
            let distance = |&(other, _): &(usize, Headings)| {
                (level.branches[other].origin - a.origin).norm_squared()
            };
            hits.found.select_nth_unstable_by(MOST_PARTNERS, |x, y| {
                distance(x).total_cmp(&distance(y)).then(x.0.cmp(&y.0))
            });
            hits.found.truncate(MOST_PARTNERS);
        }
        for &(other, headings) in &hits.found {
            let b = &level.branches[other];
            if headings.meets(on_left)
                && let Some(branch) = fork(scope, a, b)
            {
                harvest.branches.push(branch);
            }
            if headings.meets(on_right)
                && let Some(branch) = fork(scope, b, a)
            {
                harvest.branches.push(branch);
            }
            if headings.meets(facing)
                && let Some(candidate) = close(scope.sites, a, b)
            {
                harvest.candidates.push(candidate);
            }
        }
    }
}
