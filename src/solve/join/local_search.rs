//! The cheap join: choose anew within one small window of rival hyperedges after another.
//!
//! Hyperedges are rivals when they would make the same tree edge needless, however far apart they
//! lie. Each window is judged against the true bottlenecks of everything outside it. To keep that
//! near-linear, the list of windows is halved again and again, and the hypergraph shrunk each time to
//! what the half can see.

use super::window::{MOST_VERTICES, Search};
use super::{Edge, Hyperedge, Hypergraph, Incidence, Vertices};
use crate::network::DisjointSets;
use crate::solve::control::Budget;

const MOST_PASSES: usize = 8;
/// The hyperedges in a window, and how many of them count as near its middle.
const WINDOW: usize = 48;
const CORE: usize = 12;

/// Improves `chosen`, which may start empty. It never gets worse.
pub(crate) fn improve(graph: &Hypergraph, chosen: &mut [bool], budget: &Budget) {
    let (bottlenecks, gains) = graph.gains();
    let rivals = Incidence::of_lists(graph.tree.len(), bottlenecks.iter());
    fill_greedily(graph.tree.len(), &bottlenecks, &gains, chosen);
    let mut unsettled = vec![true; chosen.len()];
    for pass in 0..MOST_PASSES {
        let windows = windows(&bottlenecks, &rivals, &mut unsettled);
        if windows.is_empty() || (pass > 0 && budget.is_spent()) {
            break;
        }
        let before = chosen.to_vec();
        sweep(graph, chosen, windows, &mut Search::default());
        for changed in (0..chosen.len()).filter(|&index| chosen[index] != before[index]) {
            unsettled[changed] = true;
        }
    }
}

/// Drops what gains nothing, and adds, best first, each hyperedge that has its bottleneck edges to itself.
fn fill_greedily(edge_count: usize, bottlenecks: &[Vertices], gains: &[f64], chosen: &mut [bool]) {
    let mut order: Vec<(bool, f64, usize)> = (0..chosen.len())
        .map(|index| (chosen[index], gains[index] / bottlenecks[index].len() as f64, index))
        .collect();
    order.sort_by(|a, b| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
    let mut taken = vec![false; edge_count];
    for (given, gain, index) in order {
        chosen[index] =
            gain > 0.0 && (given || bottlenecks[index].iter().all(|&edge| !taken[edge as usize]));
        if chosen[index] {
            bottlenecks[index].iter().for_each(|&edge| taken[edge as usize] = true);
        }
    }
}

/// Windows grown through rivals until every unsettled hyperedge is near the middle of one.
fn windows(bottlenecks: &[Vertices], rivals: &Incidence, unsettled: &mut [bool]) -> Vec<Vec<u32>> {
    let mut windows = Vec::new();
    let mut last_window = vec![usize::MAX; bottlenecks.len()];
    for seed in 0..bottlenecks.len() {
        if !unsettled[seed] {
            continue;
        }
        let mut window = Vec::with_capacity(WINDOW);
        window.push(seed as u32);
        last_window[seed] = seed;
        let mut reached = 0;
        while reached < window.len() && window.len() < WINDOW {
            for &rival in
                bottlenecks[window[reached] as usize].iter().flat_map(|&edge| rivals.of(edge))
            {
                if window.len() < WINDOW
                    && std::mem::replace(&mut last_window[rival as usize], seed) != seed
                {
                    window.push(rival);
                }
            }
            reached += 1;
        }
        let settled = if window.len() < WINDOW { window.len() } else { CORE };
        window[..settled].iter().for_each(|&member| unsettled[member as usize] = false);
        windows.push(window);
    }
    windows
}

fn sweep(graph: &Hypergraph, chosen: &mut [bool], mut windows: Vec<Vec<u32>>, search: &mut Search) {
    let second_half = windows.split_off(windows.len() / 2);
    for mut half in [windows, second_half].into_iter().filter(|half| !half.is_empty()) {
        let (part, members) = restrict(graph, chosen, &mut half);
        let mut part_chosen: Vec<bool> = members.iter().map(|&member| chosen[member]).collect();
        if half.len() > 1 {
            sweep(&part, &mut part_chosen, half, search);
        } else if part.vertex_count() <= MOST_VERTICES {
            search.improve(&part, &mut part_chosen);
        }
        members.iter().zip(part_chosen).for_each(|(&member, is_chosen)| chosen[member] = is_chosen);
    }
}

/// The hypergraph as the windows see it, with every other chosen hyperedge contracted. Renumbers the
/// windows, and returns the old number of each hyperedge.
fn restrict(
    graph: &Hypergraph,
    chosen: &[bool],
    windows: &mut [Vec<u32>],
) -> (Hypergraph, Vec<usize>) {
    const NONE: u32 = u32::MAX;
    let (mut numbers, mut members) = (vec![NONE; chosen.len()], Vec::with_capacity(chosen.len()));
    for member in windows.iter_mut().flatten() {
        if numbers[*member as usize] == NONE {
            numbers[*member as usize] = members.len() as u32;
            members.push(*member as usize);
        }
        *member = numbers[*member as usize];
    }
    let mut sets = DisjointSets::new(graph.vertex_count());
    for outside in (0..chosen.len()).filter(|&index| chosen[index] && numbers[index] == NONE) {
        let vertices = &graph.hyperedges[outside].vertices;
        vertices[1..]
            .iter()
            .for_each(|&vertex| _ = sets.join(vertices[0] as usize, vertex as usize));
    }
    // By set: a vertex of the new hypergraph that lies in it.
    let (mut seen_as, mut seen) = (vec![NONE; graph.vertex_count()], 0);
    let mut renumber = |&vertex: &u32| {
        let slot = &mut seen_as[sets.find(vertex as usize)];
        if *slot == NONE {
            (*slot, seen) = (seen, seen + 1);
        }
        *slot
    };
    let hyperedges = (members.iter().map(|&member| &graph.hyperedges[member]))
        .map(|old| Hyperedge {
            vertices: old.vertices.iter().map(&mut renumber).collect(),
            length: old.length,
        })
        .collect();
    let mut tree = Vec::with_capacity(seen as usize);
    for edge in &graph.tree {
        let [a, b] = edge.ends.map(|end| sets.find(end as usize));
        let ends = [seen_as[a], seen_as[b]];
        if sets.join(a, b) && ends[0].max(ends[1]) != NONE {
            tree.push(Edge { ends, length: edge.length });
        }
        seen_as[a.min(b)] = ends[0].min(ends[1]);
    }
    (Hypergraph { tree, hyperedges }, members)
}
