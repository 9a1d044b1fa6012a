//! Coordinate systems, looked up in the EPSG registry or parsed from their definitions.

use std::fmt;

use proj_core::ProjectionMethod;

use super::model::Model;
use super::node::Node;
use super::registry::{self, CODES};
use super::{Unit, datum, definition, proj_string};
use crate::io::Coordinates;

const WGS_84: u32 = 4326;
const WEB_MERCATOR: u32 = 3857;
const ESRI_CODES: [std::ops::Range<u32>; 3] = [37_000..38_000, 53_000..55_000, 102_000..105_000];
const OTHER_CODES_OF_WEB_MERCATOR: [u32; 4] = [3785, 102_100, 102_113, 900_913];

/// A coordinate reference system, as a file or [`ReadOptions::crs`](crate::io::ReadOptions::crs) states it.
/// Longitude or easting comes first, whatever the registry's order, as in every GIS file.
#[derive(Debug, Clone)]
pub struct System {
    definition: String,
    /// What the definition stands for, if the system is known.
    pub(super) model: Option<Model>,
}

impl System {
    /// Parses an EPSG code in any spelling, WKT, PROJJSON or a PROJ string.
    pub(in crate::io) fn parse(text: &str) -> Self {
        let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{FEFF}'));
        if let Some(code) = code_in_name(text) {
            return Self::coded(code);
        }
        let node = Node::parse(text);
        let mut model = match &node {
            Some(node) => definition::model(node),
            None => text.starts_with('+').then(|| proj_string::model(text)).flatten(),
        };
        let claimed = node.as_ref().and_then(|it| definition::horizontal(it).code());
        let claimed = claimed.map(Self::coded);
        let coded = match &mut model {
            Some(model) => Self::for_model(model, claimed),
            None => claimed.or_else(|| Self::by_title(text)),
        };
        coded.unwrap_or(Self { definition: text.to_owned(), model })
    }

    /// The listed system that a definition describes. As in GDAL, its parameters count for more than its code.
    fn for_model(model: &mut Model, claimed: Option<Self>) -> Option<Self> {
        if !model.doubts.is_empty() {
            return None;
        }
        let Some((listed, claimed)) = claimed.and_then(|it| Some((it.model.clone()?, it))) else {
            return registry::identify(model).map(Self::coded);
        };
        if registry::describes(model, &listed) {
            return Some(claimed);
        }
        model.doubts.push(format!("its code {}, which has other parameters", claimed.definition));
        None
    }

    /// The system whose name a definition bears, for one that cannot be read.
    fn by_title(text: &str) -> Option<Self> {
        let mut system = Self::coded(registry::named(title(text)?)?);
        system.model.as_mut()?.doubts.push("anything but its name".to_owned());
        (system.is_geographic() == text.starts_with("GEOG")).then_some(system)
    }

    pub(in crate::io) fn coded(code: u32) -> Self {
        let code = if OTHER_CODES_OF_WEB_MERCATOR.contains(&code) { WEB_MERCATOR } else { code };
        if code == WGS_84 {
            return Self::wgs84();
        }
        let (code, model) = registry::lookup(code);
        let authority =
            if ESRI_CODES.iter().any(|it| it.contains(&code)) { "ESRI" } else { "EPSG" };
        Self { definition: format!("{authority}:{code}"), model }
    }

    /// WGS 84 is made without the registry, which takes longer to load than a small tree takes to solve.
    pub(in crate::io) fn wgs84() -> Self {
        let model = Model { name: Some("WGS 84".to_owned()), ..Model::in_degrees(datum::WGS_84) };
        Self { definition: format!("EPSG:{WGS_84}"), model: Some(model) }
    }

    /// The system's code, such as `EPSG:27700`, or the file's own text where no code fits.
    pub fn definition(&self) -> &str {
        &self.definition
    }

    /// The name by which GeoJSON knows the system.
    pub(in crate::io) fn urn(&self) -> String {
        let urn = |(authority, code)| format!("urn:ogc:def:crs:{authority}::{code}");
        self.code().map_or(self.definition.clone(), urn)
    }

    /// Its authority and its code, if it has one.
    pub(in crate::io) fn code(&self) -> Option<(&str, u32)> {
        let (authority, code) = self.definition.split_once(':')?;
        Some((authority, code.parse().ok()?)).filter(|_| ["EPSG", "ESRI"].contains(&authority))
    }

    /// Its definition in WKT, if it was given so or can be written so.
    #[cfg(feature = "gis")]
    pub(in crate::io) fn to_wkt(&self) -> Option<String> {
        let is_wkt = !self.definition.starts_with('{') && Node::parse(&self.definition).is_some();
        let listed = || registry::older_wkt(self.code()?.1).filter(|it| !it.is_empty());
        let known = is_wkt.then_some(&*self.definition).or_else(listed);
        known.map(str::to_owned).or_else(|| self.model.as_ref()?.to_wkt())
    }

    /// A warning, if positions in it may not be where GDAL has them.
    pub(in crate::io) fn doubt(&self) -> Option<String> {
        let model = self.model.as_ref()?;
        let is_disputed = model.grid.is_some_and(|grid| {
            matches!(grid.method, ProjectionMethod::EquidistantCylindrical { .. })
                && grid.ellipsoid.flattening() > 0.0
        });
        if is_disputed {
            return Some(format!(
                "the system {self} was read as PROJ reads it from release 9.8; a file from an older one may be up to 40 km off"
            ));
        }
        let passed_over = Some(model.doubts.join(", ")).filter(|it| !it.is_empty())?;
        Some(format!(
            "the system {self} was read without {}, so positions may be off",
            passed_over.replace(char::is_control, " ")
        ))
    }

    /// A warning that matters only to a conversion.
    pub(super) fn caveat(&self) -> Option<String> {
        Some(format!(
            "a conversion of {self} may be far from GDAL's, since {}",
            self.model.as_ref()?.caveat?
        ))
    }

    pub(in crate::io) fn is_known(&self) -> bool {
        self.model.is_some()
    }

    /// Whether it is a system of heights.
    pub(in crate::io) fn is_vertical(&self) -> bool {
        !self.is_known()
            && self.code().and_then(|it| proj_core::lookup_vertical_epsg(it.1)).is_some()
    }

    pub(in crate::io) fn kind(&self) -> Option<Coordinates> {
        let is_geographic = self.model.as_ref()?.grid.is_none();
        Some(if is_geographic { Coordinates::LonLat } else { Coordinates::Planar })
    }

    pub(in crate::io) fn is_geographic(&self) -> bool {
        self.kind() == Some(Coordinates::LonLat)
    }

    /// The unit of a projected system. Even one that is not known may state its unit.
    pub(in crate::io) fn unit(&self) -> Option<Unit> {
        let written = || {
            let (_, last) = self.definition.strip_prefix("PROJC")?.rsplit_once("UNIT[")?;
            last.split([',', ']']).nth(1)?.trim().parse().ok().filter(|size: &f64| size.is_normal())
        };
        let known = self.model.as_ref().and_then(|model| model.grid);
        known.map(|grid| grid.unit.meters_per_unit()).or_else(written).map(Unit::of)
    }
}

impl PartialEq for System {
    fn eq(&self, other: &Self) -> bool {
        self.definition == other.definition
    }
}

impl fmt::Display for System {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_blank = |title: &str| ["", "unknown", "unnamed"].contains(&&*title.to_lowercase());
        let title = title(&self.definition)
            .map(|title| if is_blank(title) { "the file's own" } else { title });
        let words = format!("{:.100}", title.unwrap_or(&self.definition));
        out.write_str(&words.replace(char::is_control, " "))?;
        let name =
            self.model.as_ref().and_then(|model| model.name.as_ref()).filter(|_| title.is_none());
        name.map_or(Ok(()), |name| write!(out, " ({name})"))
    }
}

/// The name that a definition in WKT gives itself.
fn title(definition: &str) -> Option<&str> {
    definition.split('"').nth(1).filter(|_| !definition.starts_with('{'))
}

/// The code in `27700`, `EPSG:27700+5701`, a URN or a URL. The first of a compound is its horizontal part.
fn code_in_name(text: &str) -> Option<u32> {
    let upper = text.to_ascii_uppercase();
    if upper.contains(['[', '{', '(']) || upper.contains("+PROJ") {
        return None;
    }
    let aliases = [("CRS84", WGS_84), ("CRS:84", WGS_84), ("CRS83", 4269), ("CRS27", 4267)];
    if let Some((_, code)) = aliases.into_iter().find(|(name, _)| upper.contains(name)) {
        return Some(code);
    }
    let number = |text: &str| {
        let words = text.split([':', '/', '#', ',', '+', '&', '=', ' ', '_']);
        words.filter_map(|word| word.parse().ok()).find(|&code| code >= CODES.start)
    };
    let esri = || number(upper.split_once("ESRI")?.1);
    let epsg = upper.split_once("EPSG").or(upper.split_once("SRID"));
    upper.parse().ok().or_else(|| number(epsg?.1)).or_else(esri)
}
