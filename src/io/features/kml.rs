//! Reading KML, which holds placemarks in folders, always in degrees on WGS 84.

use std::collections::BTreeSet;

use geo::{Coord, Geometry, GeometryCollection, LineString, Point, Polygon};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, escape};
use serde_json::Value;

use super::{Feature, Layer};
use crate::io::earth::System;
use crate::io::properties::{Key, as_number};
use crate::io::{Cause, Error, ReadOptions};

/// The deepest nesting of elements that is read. It is the same as the limit for JSON.
const MOST_NESTING: u64 = 128;

fn broken(problem: impl ToString) -> Cause {
    Cause::malformed("KML", problem)
}

/// An element that is still open.
struct Element {
    tag: String,
    /// The element's `name` attribute, or for a folder the text of its child `name`.
    name: String,
    is_numeric: bool,
}

#[derive(Default)]
struct Placemark {
    parts: Vec<Geometry>,
    height: Option<f64>,
    properties: Vec<(Key, Value)>,
    outline: Option<LineString>,
    holes: Vec<LineString>,
    /// The longitude and latitude of a 3-D model, which has no point of its own.
    location: [Option<f64>; 2],
}

#[derive(Default)]
struct Parser<'a> {
    /// The folder to read, or `None` for all of them.
    wanted: Option<&'a str>,
    layer: Layer,
    open: Vec<Element>,
    text: String,
    placemark: Placemark,
    folders: BTreeSet<String>,
    numeric_fields: BTreeSet<String>,
    links: usize,
}

/// Reads all placemarks, or those in the folder that [`ReadOptions::layer`] names.
pub(in crate::io) fn read(text: &str, options: &ReadOptions) -> Result<Layer, Error> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut parser = Parser { wanted: options.layer.as_deref(), ..Parser::default() };
    if let Err(cause) = parser.run(&mut reader) {
        let read = &text.as_bytes()[..text.len().min(reader.buffer_position() as usize)];
        return Err(cause.at(1 + read.iter().filter(|&&byte| byte == b'\n').count()));
    }
    let Parser { mut layer, wanted, folders, links, .. } = parser;
    if let Some(wanted) = wanted.filter(|_| layer.features.is_empty()) {
        let known = folders.into_iter().take(30).collect();
        return Err(Cause::no_such("folder of placemarks", wanted, known).into());
    }
    if layer.features.is_empty() && links > 0 {
        return Err(
            Cause::NoCoordinates("it only links to other files, which are not followed").into()
        );
    }
    if links > 0 {
        layer.warnings.push("its links to other files were not followed".to_owned());
    }
    let part = wanted.map(|folder| format!("folder {folder:?}"));
    let title = part.as_ref().map_or("KML".to_owned(), |part| format!("KML {part}"));
    Ok(Layer { title, part, system: Some(System::wgs84()), wraps_round: true, ..layer })
}

impl Parser<'_> {
    fn run(&mut self, reader: &mut Reader<&[u8]>) -> Result<(), Cause> {
        loop {
            match reader.read_event().map_err(broken)? {
                Event::Start(start) => self.start(&start)?,
                Event::Text(text) => self.text.push_str(&text),
                Event::CData(text) => self.text.push_str(&text),
                Event::GeneralRef(entity) => {
                    let written = format!("&{};", &*entity);
                    self.text
                        .push_str(&escape::unescape(&written).unwrap_or(written.as_str().into()));
                }
                Event::End(_) => self.end()?,
                Event::Eof if self.open.is_empty() => return Ok(()),
                Event::Eof => return Err(broken("it is cut short")),
                _ => {}
            }
        }
    }

    fn start(&mut self, start: &BytesStart) -> Result<(), Cause> {
        Cause::check_limit("levels of nesting", self.open.len() as u64 + 1, MOST_NESTING)?;
        let attribute = |key: &str| {
            let value = start.try_get_attribute(key).ok().flatten()?.value;
            Some(escape::unescape(&value).ok()?.into_owned())
        };
        let tag = start.local_name().as_ref().to_owned();
        let name = attribute("name").unwrap_or_default();
        if tag == "SimpleField" && attribute("type").is_some_and(|kind| kind != "string") {
            self.numeric_fields.insert(name.clone());
        } else if tag == "Placemark" {
            self.placemark = Placemark::default();
        }
        self.open.push(Element { is_numeric: self.numeric_fields.contains(&name), tag, name });
        self.text.clear();
        Ok(())
    }

    fn end(&mut self) -> Result<(), Cause> {
        let Some(element) = self.open.pop() else { return Ok(()) };
        // A tour's updates change placemarks while it plays, and are none themselves.
        if self.open.iter().any(|open| open.tag == "Update") {
            return Ok(());
        }
        let text = self.text.trim();
        let [parent, grandparent] =
            [0, 1].map(|up| self.open.iter().nth_back(up).map_or("", |open| &*open.tag));
        let mark = &mut self.placemark;
        match (element.tag.as_str(), parent) {
            ("name" | "description", "Placemark") => mark.set(&element.tag, text.into()),
            ("SimpleData", _) => {
                let number = as_number(text).filter(|_| element.is_numeric);
                mark.set(&element.name, number.unwrap_or_else(|| text.into()));
            }
            ("value", "Data") => mark.set(&self.open[self.open.len() - 1].name, text.into()),
            ("coordinates", "Point") => {
                for (position, height) in positions(text)? {
                    mark.parts.push(Point(position).into());
                    mark.height = mark.height.filter(|&it| it != 0.0).or(height);
                }
            }
            ("coordinates", "LinearRing") => {
                let ring = line(text)?;
                match grandparent {
                    "innerBoundaryIs" => mark.holes.push(ring),
                    "outerBoundaryIs" if mark.outline.is_none() => mark.outline = Some(ring),
                    _ => mark.parts.push(Polygon::new(ring, Vec::new()).into()),
                }
            }
            ("Polygon", _) => {
                let holes = std::mem::take(&mut mark.holes);
                mark.parts
                    .extend(mark.outline.take().map(|outline| Polygon::new(outline, holes).into()));
            }
            ("coordinates", "LineString") => mark.parts.push(line(text)?.into()),
            ("Track", _) => mark.parts.push(LineString::empty().into()),
            ("longitude", "Location") => mark.location[0] = Some(number(text)?),
            ("latitude", "Location") => mark.location[1] = Some(number(text)?),
            ("NetworkLink", _) => self.links += 1,
            ("name", "Folder" | "Document") => {
                self.folders.insert(text.to_owned());
                if let Some(folder) = self.open.last_mut() {
                    text.clone_into(&mut folder.name);
                }
            }
            ("Placemark", _) => {
                let is_open = |wanted: &str| {
                    self.open.iter().any(|open| open.name.eq_ignore_ascii_case(wanted))
                };
                if self.wanted.is_none_or(is_open) {
                    self.layer.push(std::mem::take(mark).into_feature())?;
                }
            }
            _ => {}
        }
        self.text.clear();
        Ok(())
    }
}

impl Placemark {
    fn set(&mut self, key: &str, value: Value) {
        if value != "" && !self.properties.iter().take(1000).any(|(known, _)| **known == *key) {
            self.properties.push((key.into(), value));
        }
    }

    fn into_feature(mut self) -> Feature {
        let has_point = self.parts.iter().any(|part| matches!(part, Geometry::Point(_)));
        if let ([Some(x), Some(y)], false) = (self.location, has_point) {
            self.parts.push(Point::new(x, y).into());
        }
        let geometry = match self.parts.len() {
            0 | 1 => self.parts.pop(),
            _ => Some(Geometry::GeometryCollection(GeometryCollection(self.parts))),
        };
        let properties = self.properties.into_iter().collect();
        Feature { geometry, height: self.height, id: None, properties }
    }
}

fn line(text: &str) -> Result<LineString, Cause> {
    Ok(positions(text)?.into_iter().map(|(position, _)| position).collect())
}

fn number(text: &str) -> Result<f64, Cause> {
    let value = text.parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| Cause::not_a_number("a coordinate", text))
}

/// Blanks separate the positions. The standard allows none beside a comma, but Google Earth does.
fn positions(text: &str) -> Result<Vec<(Coord, Option<f64>)>, Cause> {
    let tight = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    let position = |word: &str| {
        let values: Vec<f64> =
            word.trim_end_matches(',').split(',').map(number).collect::<Result<_, _>>()?;
        match values[..] {
            [x, y] | [x, y, _] => Ok((Coord { x, y }, values.get(2).copied())),
            _ => Err(broken(format!(
                "{word:.60} is not a longitude, a latitude and perhaps a height"
            ))),
        }
    };
    tight.split_whitespace().map(position).collect()
}
