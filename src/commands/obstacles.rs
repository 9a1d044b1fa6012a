//! The flags that give obstacles, and words on a tree among them.

use super::{Failure, Observer, words};
use crate::ground::{Ground, RoutedTree, SOLID, is_weight};
use crate::io::{GroundFiles, Sites, Source};
use crate::solve::RoutedSolution;
use crate::truth::Costing;
use crate::{Error, Optimality};

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Obstacles")]
pub struct Obstacles {
    /// Polygons in which a unit of length costs their property `weight`: a GIS file, WKT in a table, or a
    /// weight and its corners row by row. FILE:LAYER picks a layer. May be repeated
    #[arg(long, value_name = "FILE")]
    obstacles: Vec<Source>,
    /// The weight of an obstacle that states none; under 1 is cheap ground [default: solid]
    #[arg(long, value_name = "W|solid", value_parser = weight, requires = "obstacles", allow_negative_numbers = true)]
    weight: Option<f64>,
    /// Polygons outside which everything is solid
    #[arg(long, value_name = "FILE")]
    within: Option<Source>,
    /// Let a site that lies in solid ground, or is cut off by it, out by its shortest way
    #[arg(long)]
    let_out: bool,
}

fn weight(word: &str) -> Result<f64, &'static str> {
    let weight = if word.eq_ignore_ascii_case("solid") { Some(SOLID) } else { word.parse().ok() };
    weight
        .filter(|&weight| is_weight(weight))
        .ok_or("expected `solid` or a positive number, from 1e-9 to 1e9")
}

impl Obstacles {
    pub fn are_given(&self) -> bool {
        !self.obstacles.is_empty() || self.within.is_some()
    }

    /// As [`Obstacles::polygons`], with the exits found afresh.
    pub fn ground(
        &self,
        sites: &Sites,
        remembers: Ground,
        observer: &dyn Observer,
    ) -> Result<Ground, Failure> {
        self.with_exits(self.polygons(sites, remembers, observer)?, sites)
    }

    /// The ground that a tree `remembers`, with the parts that the flags replace.
    pub fn polygons(
        &self,
        sites: &Sites,
        remembers: Ground,
        observer: &dyn Observer,
    ) -> Result<Ground, Failure> {
        let mut ground = remembers;
        if self.are_given() {
            let files = GroundFiles {
                obstacles: self.obstacles.clone(),
                weight: self.weight,
                within: self.within.clone(),
            };
            let (read, warnings) = files.read(sites)?;
            warnings.iter().for_each(|warning| observer.warn(warning));
            if !self.obstacles.is_empty() {
                ground.obstacles = read.obstacles;
            }
            if self.within.is_some() {
                ground.within = read.within;
            }
        }
        Ok(ground)
    }

    pub fn with_exits(&self, mut ground: Ground, sites: &Sites) -> Result<Ground, Failure> {
        if !ground.is_empty() && (self.let_out || !ground.exits.is_empty()) {
            ground.let_out(&sites.points()?)?;
        }
        Ok(ground)
    }
}

/// Names the site that a search could not reach, and says what to do.
pub fn explain(error: Error, sites: &Sites) -> Failure {
    let problem = match &error {
        Error::InSolidGround { terminal, obstacle } => {
            format!("{} lies in solid ground: {obstacle}", sites.label(*terminal))
        }
        Error::CutOff { terminal, obstacle } => {
            format!("{} is cut off from the other sites by {obstacle}", sites.label(*terminal))
        }
        Error::StructureLost { .. } | Error::EntersSolidGround { .. } => {
            return Failure::Usage(format!("{error}; `adapt --method track` has no such limit"));
        }
        _ => return error.into(),
    };
    Failure::Usage(format!("{problem}; pass --let-out to let such a site out by its shortest way"))
}

/// The ground, the sites that were let out, and the tree's size, cost and lengths.
pub fn describe(tree: &RoutedTree, costing: &Costing, ground: &Ground, sites: &Sites) -> String {
    let solid = ground.obstacles.iter().filter(|obstacle| obstacle.weight == SOLID).count();
    let border = if ground.within.is_empty() { "" } else { ", within a border" };
    let mut lines = vec![format!(
        "{}, {solid} solid{border}",
        words::count(ground.obstacles.len(), "obstacle")
    )];
    let exit = |(&terminal, &[x, y]): (&usize, &[f64; 2])| {
        let [from_x, from_y] = tree.tree().terminals()[terminal];
        format!(
            "{} by {}{}",
            sites.label(terminal),
            words::significant((x - from_x).hypot(y - from_y), 4),
            words::unit(sites)
        )
    };
    lines.extend((!ground.exits.is_empty()).then(|| {
        words::list("let out across solid ground, at weight 1:", ground.exits.iter().map(exit))
    }));
    lines.push(words::size(tree.tree()));
    lines.push(match costing.cost() {
        SOLID => "cost: none, since it enters solid ground".to_owned(),
        cost => format!("cost {}", words::length(cost, sites)),
    });
    let within = |&(weight, length): &(f64, f64)| match weight {
        SOLID => format!("{} in solid ground", words::length(length, sites)),
        _ => format!("{} at weight {weight}", words::length(length, sites)),
    };
    lines.push(words::list(
        &format!("length {}", words::length(tree.length(), sites)),
        costing.lengths_by_weight.iter().map(within),
    ));
    lines.join("\n")
}

pub fn proven(sites: &Sites) -> String {
    words::optimality(Optimality::Proven, sites).replace("shorter", "cheaper")
}

/// The optimality, and a bound if there is no proof.
pub fn standing(solution: &RoutedSolution, sites: &Sites) -> String {
    if solution.optimality == Optimality::Proven {
        return proven(sites);
    }
    let bound = solution.lower_bound.map(|bound| {
        let gap = words::significant(100.0 * (solution.costing.cost() / bound - 1.0), 2);
        format!("\nlower bound {}: at most {gap}% above the cheapest", words::length(bound, sites))
    });
    let claim = match solution.optimality {
        Optimality::Local => {
            "local: its forces balance, but another topology or way round may be cheaper"
        }
        _ => "estimate: its forces are not claimed to balance",
    };
    claim.to_owned() + &bound.unwrap_or_default()
}
