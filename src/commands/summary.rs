//! What a summary says of a tree and of its standing.

use super::domain::{Embedding, Outcome};
use super::terrain;
use super::words::{self, significant};
use crate::Optimality;
use crate::adapt::hypothesis::Hypothesis;
use crate::ground::{Asset, Ground, NEVER, SOLID};
use crate::io::Sites;
use crate::layout::Layout;
use crate::network::geometry::between;
use crate::truth::Costing;

/// The words that depend on whether a tree is judged by its length or by its cost.
pub struct Terms {
    pub measure: &'static str,
    pub better: &'static str,
    pub best: &'static str,
    /// What a method that does not track keeps.
    pub kept: &'static str,
    pub change: &'static str,
    /// What may turn out better with no local sign.
    pub rival: &'static str,
    /// What happens at a margin.
    pub limit: &'static str,
    local: &'static str,
    estimate: &'static str,
}

const BY_LENGTH: Terms = Terms {
    measure: "length",
    better: "shorter",
    best: "shortest",
    kept: "topology",
    change: "move",
    rival: "a tree with other links",
    limit: "a junction comes or goes",
    local: "no small shift of its junctions makes it shorter",
    estimate: "its junctions may not be at their best places",
};

const BY_COST: Terms = Terms {
    measure: "cost",
    better: "cheaper",
    best: "cheapest",
    kept: "structure",
    change: "change",
    rival: "a tree with other links or routes",
    limit: "a junction or a bend comes or goes",
    local: "no small shift of its junctions or routes makes it cheaper",
    estimate: "its junctions and routes may not be at their best places",
};

/// The cost over rasters has kinks, so only a search can tell that no shift pays.
const OVER_TERRAIN: Terms = Terms {
    kept: "topology",
    local: "no small shift of its junctions or routes was found to make it cheaper",
    ..BY_COST
};

pub fn terms(tree: Layout) -> Terms {
    tree.ground()
        .map_or(BY_LENGTH, |ground| if ground.terrain.is_empty() { BY_COST } else { OVER_TERRAIN })
}

pub fn size(tree: Layout) -> String {
    let (terminals, taps) = (words::count(tree.terminals().len(), "terminal"), tree.taps().len());
    let size =
        format!("{terminals}, {}", words::count(tree.steiner().len() - taps, "Steiner point"));
    if taps == 0 { size } else { format!("{size}, {}", words::count(taps, "tap")) }
}

/// The tree's size and length. Where it has a cost, the ground and the length at each weight too.
pub fn describe(tree: Layout, sites: &Sites) -> String {
    let length = format!("length {}", words::length(tree.length(), sites));
    let Some((costing, ground)) = tree.costs else { return format!("{}\n{length}", size(tree)) };
    let cost = match costing.cost() {
        SOLID if costing.is_blocked() => "cost: none, since it enters solid ground".to_owned(),
        SOLID => "cost: none, since it has junctions".to_owned(),
        cost => format!("cost {}", words::length(cost, sites)),
    };
    let within = |&(weight, length): &(f64, f64)| match weight {
        SOLID => format!("{} in solid ground", words::amount(length, sites)),
        _ => format!("{} at weight {weight}", words::amount(length, sites)),
    };
    let has_weights = ground.has_outlines() || ground.is_empty();
    let by_weight = if has_weights { &costing.lengths_by_weight[..] } else { &[] };
    let lines = [
        has_weights.then(|| describe_ground(ground, tree, sites)),
        describe_existing(ground, tree),
        Some(size(tree)),
        describe_junctions(costing, ground, sites),
        Some(cost),
        Some(words::list(&length, by_weight.iter().map(within), "-o FILE.csv has each link's")),
        terrain::describe_relief(&ground.terrain, costing, sites),
    ];
    Vec::from_iter(
        terrain::describe(&ground.terrain, sites).into_iter().chain(lines.into_iter().flatten()),
    )
    .join("\n")
}

fn describe_existing(ground: &Ground, tree: Layout) -> Option<String> {
    let count =
        |is_wanted: fn(&Asset) -> bool| ground.existing.iter().filter(|it| is_wanted(it)).count();
    let counts = [
        (count(|it| it.point().is_none() && !it.is_built), "line"),
        (count(|it| it.point().is_none() && it.is_built), "built link"),
        (count(|it| it.point().is_some()), "point"),
    ];
    let parts: Vec<String> = counts
        .iter()
        .filter(|it| it.0 > 0)
        .map(|&(count, noun)| words::count(count, noun))
        .collect();
    let tied = match tree.topology.tied_terminals().len() {
        0 => String::new(),
        count => format!(", with {} on it", words::count(count, "terminal")),
    };
    (!parts.is_empty()).then(|| format!("existing network: {}{tied}", parts.join(", ")))
}

fn describe_junctions(costing: &Costing, ground: &Ground, sites: &Sites) -> Option<String> {
    let (paid, total) = &costing.junctions;
    match ground.junction_cost {
        0.0 => None,
        NEVER => Some("junctions: none allowed away from a site".to_owned()),
        price => Some(format!(
            "junctions: {} at {price}{} each, {} in all",
            paid.len(),
            words::unit(sites),
            words::amount(*total, sites)
        )),
    }
}

fn describe_ground(ground: &Ground, tree: Layout, sites: &Sites) -> String {
    let solid = ground.obstacles.iter().filter(|obstacle| obstacle.weight == SOLID).count();
    let border = if ground.within.is_empty() { "" } else { ", within a border" };
    let has_polygons = ground.obstacles.len() + ground.within.len() > 0 || ground.is_empty();
    let counted = |count: usize, noun: &str| (count > 0).then(|| words::count(count, noun));
    let parts = [
        has_polygons.then(|| {
            format!("{}, {solid} solid{border}", words::count(ground.obstacles.len(), "obstacle"))
        }),
        counted(ground.corridors.len(), "corridor"),
        counted(ground.barriers.len(), "barrier"),
        (ground.clearance > 0.0)
            .then(|| format!("clearance {}{}", ground.clearance, words::unit(sites))),
    ];
    let polygons = parts.into_iter().flatten().collect::<Vec<_>>().join("; ");
    if ground.exits.is_empty() {
        return polygons;
    }
    let exit = |(&terminal, &[x, y]): (&usize, &[f64; 2])| {
        let way = between(tree.node(terminal), [x, y, 0.0]);
        format!(
            "{}{} {}",
            sites.label(terminal),
            if ground.openings.is_empty() { " by" } else { ":" },
            words::amount(way.x.hypot(way.y), sites)
        )
    };
    let heading = match ground.openings.is_empty() {
        true => format!("{polygons}\nlet out across solid ground, at weight 1:"),
        false => format!(
            "{polygons}\nlet out: solid ground is open at weight 1 within three times the shortest way out, which is"
        ),
    };
    words::list(&heading, ground.exits.iter().map(exit), "-o FILE.json has them all")
}

pub fn claim(optimality: Optimality, tree: Layout, sites: &Sites) -> String {
    let Terms { better, rival, local, estimate, .. } = terms(tree);
    let scope = sites.projection().map_or("", |_| " in the plane of this projection");
    let given = match tree.costs.map(|(_, ground)| ground) {
        Some(ground) if !ground.openings.is_empty() => {
            ", given the ground that was opened to let sites out"
        }
        Some(ground) if !ground.exits.is_empty() => ", given the ways out",
        _ => "",
    };
    match optimality {
        Optimality::Proven => format!("proven: no tree is {better}{scope}{given}"),
        Optimality::Local => format!("local: {local}, but {rival} may be {better}"),
        Optimality::Estimate => format!("estimate: {estimate}"),
    }
}

/// The optimality, and what was established short of a proof.
pub fn standing(outcome: &Outcome, sites: &Sites) -> String {
    let (tree, is_proven) = (outcome.tree.layout(), outcome.optimality == Optimality::Proven);
    let mut lines = vec![claim(outcome.optimality, tree, sites)];
    if let Some(bound) = outcome.lower_bound.filter(|&bound| !is_proven && bound > 0.0) {
        let gap = significant(100.0 * (tree.cost() / bound - 1.0), 2);
        let (bound, best) = (words::length(bound, sites), terms(tree).best);
        lines.push(format!("lower bound {bound}: at most {gap}% above the {best}"));
    }
    lines.extend(outcome.proven_up_to.map(searched_in_full));
    lines.join("\n")
}

pub fn searched_in_full(size: usize) -> String {
    format!("a shorter tree would have to join more than {size} terminals through junctions alone")
}

/// Whether the move from the tree `before` to these sites met the hypothesis of the first-order theorem.
pub fn hypothesis(before: &dyn Embedding, moved: &Sites, is_out_of_range: bool) -> String {
    let Terms { best, kept, change, .. } = terms(before.layout());
    let amount = |length: f64| significant(length, 3) + &words::unit(moved);
    let verdict = match (!is_out_of_range).then(|| before.hypothesis(moved)) {
        None => format!("not met, since the {change} leaves its range"),
        Some(Ok(Hypothesis::Holds)) => "met, with proof before and after the move".to_owned(),
        Some(Ok(Hypothesis::WasBeaten(by))) => {
            format!("not met, since another tree was already {} shorter", amount(by))
        }
        Some(Ok(Hypothesis::IsOvertaken(by))) => {
            format!("not met, since another tree is now {} shorter", amount(by))
        }
        Some(Ok(Hypothesis::Unknown) | Err(_)) => {
            "not known; `sensitivity` says how far the sites may move".to_owned()
        }
    };
    format!("the theorem's hypothesis, that the {best} tree keeps its {kept}: {verdict}")
}
