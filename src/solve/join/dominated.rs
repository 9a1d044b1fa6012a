//! Hyperedges that smaller ones can always replace.

use super::{Hypergraph, Incidence, Vertices};

/// A replacement may be longer by this fraction, so that exact ties go to the smaller components.
const TIE: f64 = 1e-13;

/// Whether each hyperedge is worth keeping: it is not if hyperedges on subsets of its vertices,
/// completed with bottleneck edges, are as short.
pub(crate) fn undominated(graph: &Hypergraph) -> Vec<bool> {
    let (bottlenecks, gains) = graph.gains();
    let firsts =
        (0..).zip(&graph.hyperedges).map(|(index, hyperedge)| (hyperedge.vertices[0], index));
    let starting_at = Incidence::from_pairs(graph.vertex_count(), firsts);
    let mut parts: Vec<usize> = Vec::new();
    let keep = |(index, whole): (usize, &super::Hyperedge)| {
        let is_part = |&part: &usize| {
            let vertices = &graph.hyperedges[part].vertices;
            vertices.len() < whole.vertices.len()
                && vertices.iter().all(|vertex| whole.vertices.contains(vertex))
        };
        parts.clear();
        parts.extend(
            whole
                .vertices
                .iter()
                .flat_map(|&v| starting_at.of(v))
                .map(|&p| p as usize)
                .filter(is_part),
        );
        parts.sort_by(|&a, &b| gains[b].total_cmp(&gains[a]));
        let packed_from = |first: usize| {
            let (mut taken, mut gain) = (Vertices::new(), 0.0);
            for &part in std::iter::once(&first).chain(&parts) {
                if !bottlenecks[part].iter().any(|edge| taken.contains(edge)) {
                    taken.extend_from_slice(&bottlenecks[part]);
                    gain += gains[part].max(0.0);
                }
            }
            gain
        };
        let to_beat = gains[index] - TIE * whole.length;
        to_beat > 0.0 && parts.iter().all(|&first| packed_from(first) < to_beat)
    };
    graph.hyperedges.iter().enumerate().map(keep).collect()
}
