//! The cheapest new work for a few sites, by trying everything. It shares no code with the solver.
//!
//! A full component is any hierarchy of junctions, of any degree, over its sites. Its root is a site, or a tap that
//! slides on one segment. Weiszfeld's iteration places the junctions, and a recursion over subsets joins the components.

use steiner_adapt::Point;

type Segment = [Point<2>; 2];

/// Each link joins two nodes. The sites come first, then the root, and then the junctions.
#[derive(Clone, Default)]
struct Shape {
    links: Vec<[usize; 2]>,
    junctions: usize,
}

/// A segment with no length is a single point, which is free to tap.
pub fn cheapest(sites: &[Point<2>], segments: &[Segment], price: f64) -> f64 {
    let network = 1 << sites.len();
    let all = if segments.is_empty() { network - 1 } else { 2 * network - 1 };
    let mut least = vec![0.0; all + 1];
    for set in (1..=all).filter(|set| set.count_ones() > 1) {
        let members: Vec<_> = bits(set % network).map(|site| sites[site]).collect();
        least[set] = if set < network {
            component(&members[1..], [members[0]; 2], price)
        } else {
            let tapped = |&it: &Segment| {
                component(&members, it, price) + if it[0] == it[1] { 0.0 } else { price }
            };
            segments.iter().map(tapped).fold(f64::INFINITY, f64::min)
        };
        for part in (1..set).filter(|&part| part & set == part && part.count_ones() > 1) {
            for shared in bits(part) {
                least[set] = least[set].min(least[part] + least[(set ^ part) | (1 << shared)]);
            }
        }
    }
    least[all]
}

fn bits(set: usize) -> impl Iterator<Item = usize> {
    (0..usize::BITS as usize).filter(move |bit| set >> bit & 1 == 1)
}

fn component(leaves: &[Point<2>], root: Segment, price: f64) -> f64 {
    let (count, all) = (leaves.len(), (1 << leaves.len()) - 1);
    let shapes = hung(all, count, count, true, Shape::default());
    let cost = |it: &Shape| shortest(it, leaves, root) + price * it.junctions as f64;
    shapes.iter().map(cost).fold(f64::INFINITY, f64::min)
}

/// Every way to hang the leaves in `set` from `parent`. A junction must not hang them all by one link.
fn hung(set: usize, parent: usize, count: usize, may_be_one: bool, shape: Shape) -> Vec<Shape> {
    let Some(first) = bits(set).next() else { return vec![shape] };
    let blocks = (1..=set).filter(|&it| it & set == it && it >> first & 1 == 1);
    let with = |block: usize| {
        let mut shape = shape.clone();
        let below = if block.count_ones() == 1 {
            shape.links.push([parent, first]);
            vec![shape]
        } else {
            shape.junctions += 1;
            let junction = count + shape.junctions;
            shape.links.push([parent, junction]);
            hung(block, junction, count, false, shape)
        };
        below.into_iter().flat_map(move |it| hung(set ^ block, parent, count, true, it))
    };
    blocks.filter(|&block| may_be_one || block != set).flat_map(with).collect()
}

fn shortest(shape: &Shape, leaves: &[Point<2>], root: Segment) -> f64 {
    let middle = [0, 1].map(|i| leaves.iter().map(|it| it[i]).sum::<f64>() / leaves.len() as f64);
    let mut nodes = [leaves, &[nearest(middle, root)]].concat();
    nodes.extend((1..=shape.junctions).map(|it| [middle[0] + 0.01 * it as f64, middle[1]]));
    let mut length = f64::INFINITY;
    for _ in 0..20_000 {
        for node in leaves.len()..nodes.len() {
            let (mut sum, mut total) = ([0.0; 2], 0.0);
            for &[a, b] in shape.links.iter().filter(|ends| ends.contains(&node)) {
                let weight = 1.0 / distance(nodes[a], nodes[b]).max(1e-15);
                sum = [0, 1].map(|i| sum[i] + weight * nodes[a + b - node][i]);
                total += weight;
            }
            let mean = sum.map(|it| it / total);
            nodes[node] = if node == leaves.len() { nearest(mean, root) } else { mean };
        }
        let now: f64 = shape.links.iter().map(|&[a, b]| distance(nodes[a], nodes[b])).sum();
        if std::mem::replace(&mut length, now) - now < 1e-13 {
            break;
        }
    }
    length
}

fn distance(a: Point<2>, b: Point<2>) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

fn nearest(point: Point<2>, [from, to]: Segment) -> Point<2> {
    let along: f64 = (0..2).map(|i| (point[i] - from[i]) * (to[i] - from[i])).sum();
    let share = if from == to { 0.0 } else { (along / distance(from, to).powi(2)).clamp(0.0, 1.0) };
    [0, 1].map(|i| from[i] + share * (to[i] - from[i]))
}
