//! The existing network from files: lines and points in any format, a list of sites, or a saved tree.

use super::drawing::{Drawing, Part};
use super::place;
use crate::Point;
use crate::ground::{Asset, Obstacle, SOLID};
use crate::io::earth::System;
use crate::io::features::Layer;
use crate::io::{Cause, Contents, Coordinates, Error, ReadOptions, Sites, Source, TreeFile};

pub(crate) struct ExistingFiles {
    /// The network, in the plane of the sites.
    pub assets: Vec<Asset>,
    pub warnings: Vec<String>,
    /// A line for the summary on each file that needs one.
    pub accounts: Vec<String>,
}

pub(crate) fn read_existing(sources: &[Source], sites: &Sites) -> Result<ExistingFiles, Error> {
    let drawings = sources.iter().map(|source| drawing(source, sites));
    let mut drawings = drawings.collect::<Result<Vec<_>, _>>()?;
    place::in_plane(&mut drawings, sites)?;
    let warnings = drawings.iter().flat_map(Drawing::located_warnings).collect();
    let accounts = drawings.iter().filter_map(Drawing::account).collect();
    let asset =
        |Obstacle { name, rings, .. }| Asset { name, points: rings.concat(), is_built: false };
    let assets = drawings.into_iter().flat_map(|it| it.obstacles).map(asset).collect();
    Ok(ExistingFiles { assets, warnings, accounts })
}

fn drawing(source: &Source, sites: &Sites) -> Result<Drawing, Error> {
    let of_shapes = Drawing::read(source, Part::Existing, None, sites);
    // A map that is no tree would only be read a second time.
    if of_shapes.as_ref().is_ok_and(|it| !it.may_be_tree) {
        return of_shapes;
    }
    let list = || {
        let options = ReadOptions::default();
        source.read(&options).or_else(|error| match error.cause {
            // A list that does not say whether it is in degrees is as the sites are.
            Cause::Ambiguous { .. } => {
                let coordinates = if sites.frame.is_in_degrees() {
                    Coordinates::LonLat
                } else {
                    Coordinates::Planar
                };
                source.read(&ReadOptions { coordinates: Some(coordinates), ..options })
            }
            _ => Err(error),
        })
    };
    let (own, shapes) =
        match (source.read_tree().map(Contents::Tree).or_else(|_| list()), of_shapes) {
            (Ok(Contents::Tree(tree)), _) => {
                let shapes = shapes_of(&tree).map_err(|error| error.in_file(source.name()))?;
                (tree.sites, shapes)
            }
            (
                Ok(Contents::Sites(own)),
                Err(Error {
                    cause: Cause::NoLines | Cause::Malformed { .. } | Cause::WideRow { .. },
                    ..
                }),
            ) => {
                let shapes = points_of(&own);
                (own, shapes)
            }
            (Err(of_list), Err(Error { cause: Cause::NoLines, .. })) => return Err(of_list),
            (_, of_shapes) => return of_shapes,
        };
    own.check_dimension(2).map_err(|cause| Error::from(cause).in_file(source.name()))?;
    let obstacles =
        shapes.into_iter().map(|it| Obstacle::new(vec![it.points], SOLID).named(it.name));
    let mut drawing = Drawing {
        obstacles: obstacles.collect(),
        is_straight: true,
        ..Drawing::empty(source.name(), Part::Existing)
    };
    let system: Option<System> = own.frame.system.clone();
    drawing
        .take_system(&Layer { system, ..Layer::default() }, sites)
        .map_err(|error| error.in_file(source.name()))?;
    Ok(drawing)
}

fn points_of(sites: &Sites) -> Vec<Asset> {
    let point = |(site, &at): (usize, &Point<2>)| Asset {
        name: sites.label(site),
        points: vec![at],
        is_built: false,
    };
    sites.places().iter().enumerate().map(point).collect()
}

/// A tree's sites, its links and its own existing network, in the coordinates of its file.
fn shapes_of(tree: &TreeFile) -> Result<Vec<Asset>, Error> {
    let (sites, links) = (&tree.sites, &tree.links);
    sites.check_dimension(2)?;
    let nodes = [&sites.places()[..], links.steiner.as_chunks().0].concat();
    let mut shapes = points_of(sites);
    for (edge, &[from, to]) in links.edges.iter().enumerate() {
        let end = |node: usize| {
            nodes.get(node).copied().ok_or(crate::Error::IndexOutOfRange {
                edge,
                node,
                nodes: nodes.len(),
            })
        };
        let route =
            links.routing.as_ref().and_then(|it| it.routes.get(edge)).map_or(&[][..], |it| it);
        let (name, points) = (
            format!("{} to {}", sites.label(from), sites.label(to)),
            [&[end(from)?], route, &[end(to)?]].concat(),
        );
        shapes.extend(
            Some(Asset { name, points, is_built: false }).filter(|it| it.point().is_none()),
        );
    }
    shapes.extend(links.routing.iter().flat_map(|it| it.ground.existing.iter().cloned()));
    Ok(shapes)
}
