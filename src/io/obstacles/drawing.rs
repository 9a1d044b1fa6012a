//! The polygons or the lines in one file, with their names, their weights and their system.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use geo::Geometry;

use super::weights;
use crate::Point;
use crate::ground::{Obstacle, Rings, SOLID, crosses_itself, sides};
use crate::io::container::{self, Content};
use crate::io::earth::{System, may_be_degrees};
use crate::io::error::drop_flags;
use crate::io::features::{Feature, Layer, rings_and_lines};
use crate::io::listing::Origins;
use crate::io::properties::as_text;
use crate::io::request::Shape;
use crate::io::{Cause, Error, ReadOptions, ReadRequest, Sites, Source, foreign, names, table};
use crate::network::geometry::{between, bounds, check_coordinates};

/// The most shapes that a warning names. It was set by judgement, to keep the warning short.
const MOST_NAMED: usize = 3;

/// What a file is read as. Where there are weights, it comes with the one for a shape that states none.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Obstacles(Option<f64>),
    Border,
    Corridors(Option<f64>),
    Barriers,
    /// Lines, and points as lines of one point.
    #[cfg_attr(not(feature = "report"), allow(dead_code, reason = "only commands read it"))]
    Existing,
}

impl Part {
    pub fn has_lines(self) -> bool {
        matches!(self, Self::Corridors(_) | Self::Barriers | Self::Existing)
    }

    pub fn shape(self) -> &'static str {
        if self.has_lines() { "line" } else { "polygon" }
    }

    fn noun(self) -> &'static str {
        match self {
            Self::Obstacles(_) | Self::Border => "obstacle",
            Self::Corridors(_) => "corridor",
            Self::Barriers => "barrier",
            Self::Existing => "existing line",
        }
    }
}

pub(super) struct Drawing {
    pub path: PathBuf,
    pub part: Part,
    /// A line is held as an obstacle with one ring, which is not closed.
    pub obstacles: Vec<Obstacle>,
    /// The headings of its properties, if it may have weights.
    pub columns: BTreeSet<String>,
    /// The file's system, or `None` if it is in the coordinates of the sites.
    pub system: Option<System>,
    /// Whether a side goes the short way round the Earth.
    pub wraps_round: bool,
    /// Whether a side is straight in the plane of the sites, as a link of a tree is, and not in the file's coordinates.
    pub is_straight: bool,
    /// Whether it has the look of a tree that this program wrote, or of a layer of one.
    #[cfg_attr(not(feature = "report"), allow(dead_code, reason = "only commands read one"))]
    pub may_be_tree: bool,
    /// What the summary says of how it was read.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl Drawing {
    pub fn empty(path: &Path, part: Part) -> Self {
        let (obstacles, columns, system, notes, warnings) = Default::default();
        let (path, [wraps_round, is_straight, may_be_tree]) = (path.to_owned(), [false; 3]);
        Self {
            path,
            part,
            obstacles,
            columns,
            system,
            wraps_round,
            is_straight,
            may_be_tree,
            notes,
            warnings,
        }
    }

    /// The weights are in the column `weight`, unless it has the one that is asked for.
    pub fn read(
        given: &Source,
        part: Part,
        column: Option<&str>,
        sites: &Sites,
    ) -> Result<Self, Error> {
        let (source, _) = given.without_layer();
        let (path, options) = (source.name(), ReadOptions::default());
        let wanted = if part.has_lines() { Shape::Line } else { Shape::Polygon };
        let request = ReadRequest { wanted, ..ReadRequest::new(&options, None) };
        let read = || {
            let opened = given.open(request, layer_of)?;
            let (mut layer, origins) = opened.value;
            let mut notes = Vec::from_iter(opened.member.into_iter().chain(layer.part.clone()));
            if let (Some(text), None, Origins::Lines(_)) = (opened.sidecar, &layer.system, &origins)
            {
                layer.system = Some(System::parse(&text));
                notes.push("system from the .prj beside it".to_owned());
            }
            let is_link =
                |it: &Feature| it.properties.get("kind").is_some_and(|kind| kind == "link");
            let may_be_tree = layer.saved.is_some() || layer.features.iter().any(is_link);
            let mut drawing = Self {
                wraps_round: layer.wraps_round,
                may_be_tree,
                notes,
                ..Self::empty(path, part)
            };
            let hints = drawing.take_shapes(&layer, &origins, column)?;
            if drawing.obstacles.is_empty() && !source.is_shapes() {
                drawing.warnings.push(format!("it is empty, and gives no {}s", part.noun()));
            }
            drawing.take_system(&layer, sites)?;
            let is_garbled = drawing.obstacles.iter().any(|obstacle| !obstacle.name.is_ascii());
            drawing
                .warnings
                .extend(layer.warnings.into_iter().chain(opened.guess.filter(|_| is_garbled)));
            drawing.warnings.iter_mut().for_each(drop_flags);
            drawing.warnings.extend(hints);
            Ok(drawing)
        };
        read().map_err(|error: Error| {
            match error.cause {
                Cause::Ambiguous { flag: "--layer" | "--sheet", .. } => {
                    error.asking_for_layer(path)
                }
                Cause::WrongSystem(_) => error,
                Cause::NoPolygons if part.has_lines() => Cause::NoLines.into(),
                _ => error.without_flags(),
            }
            .in_file(path)
        })
    }

    pub fn corners(&self) -> impl Iterator<Item = Point<2>> {
        self.obstacles.iter().flat_map(|obstacle| obstacle.rings.iter().flatten().copied())
    }

    pub fn located_warnings(&self) -> impl Iterator<Item = String> {
        self.warnings.iter().map(|warning| format!("{}: {warning}", self.path.display()))
    }

    pub fn account(&self) -> Option<String> {
        (!self.notes.is_empty())
            .then(|| format!("read {}: {}", self.path.display(), self.notes.join("; ")))
    }

    /// Adds one warning about the obstacles with these names, if there are any.
    pub fn warn_of(&mut self, names: Vec<String>, problem: &str) {
        self.warnings.extend(listed(names, problem));
    }

    /// Returns the warnings that name a flag.
    fn take_shapes(
        &mut self,
        layer: &Layer,
        origins: &Origins,
        wanted: Option<&str>,
    ) -> Result<Vec<String>, Error> {
        let (part, file) =
            (self.part, self.path.file_name().unwrap_or_default().display().to_string());
        let default = match part {
            Part::Obstacles(weight) => Some(weight.unwrap_or(SOLID)),
            Part::Corridors(weight) => Some(weight.unwrap_or(1.0)),
            Part::Border | Part::Barriers | Part::Existing => None,
        };
        let columns = default.map_or(BTreeSet::new(), |_| weights::columns(layer));
        let column = weights::column_in(&columns, wanted);
        let [mut others, mut crossed, mut outlined, mut unweighted] = [(); 4].map(|()| Vec::new());
        let mut has_lines = false;
        for (index, feature) in layer.features.iter().enumerate() {
            let name = name_of(feature, part.noun())
                .unwrap_or_else(|| format!("{} {} of {file}", part.noun(), index + 1));
            let (mut shapes, lines) = rings_and_lines(feature);
            let has_strays = !lines.is_empty() && !part.has_lines();
            has_lines |= !lines.is_empty();
            if part.has_lines() {
                outlined.extend((!shapes.is_empty()).then(|| name.clone()));
                let closed = shapes
                    .iter()
                    .flatten()
                    .filter(|ring| !ring.is_empty())
                    .map(|ring| [&ring[..], &ring[..1]].concat());
                shapes = lines.into_iter().chain(closed).map(|line| vec![line]).collect();
                shapes.extend(
                    points_of(feature).filter(|_| part == Part::Existing).map(|at| vec![vec![at]]),
                );
            }
            others.extend((shapes.is_empty() || has_strays).then(|| name.clone()));
            for rings in shapes {
                let stated = column.map_or(Ok(None), |column| weights::stated(feature, column));
                let stated =
                    check(&rings, part, stated).map_err(|cause| origins.locate(index, cause))?;
                crossed.extend((!part.has_lines() && is_doubtful(&rings)).then(|| name.clone()));
                unweighted.extend(
                    (stated.is_none() && part == Part::Corridors(None)).then(|| name.clone()),
                );
                self.obstacles
                    .push(Obstacle::new(rings, stated.or(default).unwrap_or(SOLID)).named(&name));
            }
        }
        if self.obstacles.is_empty() && (part == Part::Border || !others.is_empty()) {
            return Err(if has_lines { Cause::OnlyLines } else { Cause::NoPolygons }.into());
        }
        self.warn_of(others, &format!("what is no {} was passed over", part.shape()));
        self.warn_of(outlined, "a polygon was taken as its outline");
        self.warn_of(crossed, "where rings cross, repeat or stray, what they go round an odd number of times was taken as inside");
        let likely = weights::likely_column(layer, &columns).filter(|_| column.is_none());
        let hints = [
            likely.map(|column| format!("the column {column:?} looks like weights, and was passed over; --weight-column {column} reads it")),
            listed(unweighted, "a corridor that states no weight has weight 1, unless --corridor-weight sets another"),
        ];
        self.columns = columns;
        Ok(hints.into_iter().flatten().collect())
    }

    pub fn take_system(&mut self, layer: &Layer, sites: &Sites) -> Result<(), Error> {
        let own = sites.frame.system.as_ref();
        // GeoJSON that states nothing is in degrees, if that is possible and the sites are not a small drawing.
        let is_in_degrees = layer.implies_degrees
            && own.is_some_and(System::is_known)
            && self.corners().all(may_be_degrees)
            && (sites.frame.is_in_degrees()
                || !sites.places().iter().all(|&site| may_be_degrees(site)));
        let stated = layer.system.clone().or(is_in_degrees.then(System::wgs84));
        match (stated.filter(|system| Some(system) != own), own) {
            (Some(system), None) if system.is_geographic() => {
                let problem =
                    format!("it is in {system}, and the sites state no coordinate system");
                let remedy = match sites.places().iter().all(|&site| may_be_degrees(site)) {
                    true => {
                        "pass --lonlat if they are longitude and latitude, or --crs with their system"
                    }
                    false => "pass --crs with their system",
                };
                return Err(Cause::WrongSystem(problem).with_remedy(remedy));
            }
            (Some(system), None) => self
                .warnings
                .push(format!("the sites state no system, and were taken to be in {system}")),
            (system, _) => self.system = system,
        }
        Ok(())
    }
}

fn points_of(feature: &Feature) -> impl Iterator<Item = Point<2>> {
    fn gather(geometry: &Geometry) -> Vec<Point<2>> {
        match geometry {
            Geometry::Point(point) => vec![point.0.into()],
            Geometry::MultiPoint(points) => points.iter().map(|point| point.0.into()).collect(),
            Geometry::GeometryCollection(parts) => parts.iter().flat_map(gather).collect(),
            _ => Vec::new(),
        }
    }
    feature.geometry.iter().flat_map(gather)
}

fn listed(mut names: Vec<String>, problem: &str) -> Option<String> {
    names.dedup();
    let more = names.len().saturating_sub(MOST_NAMED);
    names.truncate(MOST_NAMED);
    names.extend((more > 0).then(|| format!("and {more} more")));
    (!names.is_empty()).then(|| format!("{problem}: {}", names.join(", ")))
}

fn layer_of(content: Content, request: ReadRequest) -> Result<(Layer, Origins), Error> {
    let numbered = |layer: Layer| {
        let origins = Origins::Features((0..layer.features.len()).collect());
        Ok((layer, origins))
    };
    match content {
        Content::Layer(layer) => numbered(*layer),
        Content::Sheet(sheet) => table::polygons(&sheet),
        Content::Text(text) => match container::layer_in(text, request)? {
            Some(layer) => numbered(layer),
            None => table::split_shapes(text)
                .and_then(|it| table::polygons(&it))
                .map_err(|error| foreign::or_named(text, error)),
        },
    }
}

/// Returns the stated weight, if it and the shape suit this part of the ground.
fn check(
    rings: &Rings,
    part: Part,
    stated: Result<Option<f64>, Cause>,
) -> Result<Option<f64>, Cause> {
    let stated = match stated {
        Ok(Some(SOLID)) if part.has_lines() => Err(Cause::NotACorridorsWeight("solid".to_owned())),
        Err(Cause::NotAWeight(text)) if part.has_lines() => Err(Cause::NotACorridorsWeight(text)),
        other => other,
    }?;
    rings.iter().try_for_each(|ring| check_coordinates(ring))?;
    if rings[0].len() < 3 && !part.has_lines() {
        return Err(Cause::malformed("as a polygon", "it has fewer than three corners"));
    }
    Ok(stated)
}

/// Whether a polygon's rings cross or repeat a side, its outline has no area, or a hole lies outside the outline.
fn is_doubtful(rings: &Rings) -> bool {
    let outline = &rings[0];
    let [low, high] = bounds(outline);
    let is_flat = outline
        .windows(2)
        .all(|pair| between(outline[0], pair[0]).perp(&between(outline[0], pair[1])) == 0.0);
    let strays =
        |corner: &Point<2>| (0..2).any(|axis| !(low[axis]..=high[axis]).contains(&corner[axis]));
    is_flat || rings.iter().flatten().any(strays) || crosses_itself(sides(rings))
}

fn name_of(feature: &Feature, noun: &str) -> Option<String> {
    let named = feature
        .properties
        .iter()
        .filter_map(|(key, value)| Some((names::rank(key)?, as_text(value))));
    let (rank, name) =
        named.filter(|(_, name)| !name.is_empty()).min_by_key(|(rank, _)| *rank).unzip();
    let name = name
        .filter(|_| rank < Some(names::FIRM_NAMES))
        .or(feature.id.clone())
        .filter(|name| !name.is_empty())?;
    let name = format!("{:.100}", name.replace(char::is_control, " "));
    Some(if name.parse::<f64>().is_ok() { format!("{noun} with id {name}") } else { name })
}
