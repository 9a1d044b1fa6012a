//! Where sites and polygons come from: a file, or memory.

use std::borrow::Cow;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::json;

use super::container::{self, Content, Opened};
use super::features::Layer;
use super::{Cause, Error, ReadOptions, ReadRequest, geojson, text};
use crate::Point;
use crate::ground::Obstacle;

/// Something to read. Make one from a path, which may end in `:LAYER`, or from data in memory with the name that messages give it.
#[derive(Debug, Clone)]
pub struct Source {
    name: PathBuf,
    held: Option<Arc<Held>>,
}

#[derive(Debug)]
pub(super) enum Held {
    Bytes(Vec<u8>),
    Shapes(String),
    Points { dimension: usize, coordinates: Vec<f64>, names: Vec<String> },
}

impl Source {
    /// The contents of a file of any known format.
    pub fn bytes(name: &str, bytes: Vec<u8>) -> Self {
        Self::holding(name, Held::Bytes(bytes))
    }

    /// GeoJSON that, unlike a file of it, is not taken to be in degrees where it states no system.
    pub fn shapes(name: &str, geojson: String) -> Self {
        Self::holding(name, Held::Shapes(geojson))
    }

    /// Points of two or three coordinates, one after another, with a name for each or for none.
    pub fn points(name: &str, dimension: usize, coordinates: Vec<f64>, names: Vec<String>) -> Self {
        Self::holding(name, Held::Points { dimension, coordinates, names })
    }

    /// Its path, or the name that it was given.
    pub fn name(&self) -> &Path {
        &self.name
    }

    fn holding(name: &str, held: Held) -> Self {
        Self { name: name.into(), held: Some(Arc::new(held)) }
    }

    /// Whether it is shapes that a program has made. An empty list of those is meant, and an empty file seldom is.
    pub(crate) fn is_shapes(&self) -> bool {
        matches!(self.held(), Some(Held::Shapes(_)))
    }

    pub(super) fn held(&self) -> Option<&Held> {
        self.held.as_deref()
    }

    /// What it holds, if that is bytes or text.
    pub(crate) fn contents(&self) -> Result<Cow<'_, [u8]>, Cause> {
        match self.held() {
            None => text::bytes_of(&self.name).map(Cow::Owned),
            Some(Held::Bytes(bytes)) => Ok(bytes.into()),
            Some(Held::Shapes(text)) => Ok(text.as_bytes().into()),
            Some(Held::Points { .. }) => Err(Cause::NoPolygons),
        }
    }

    /// The same source, in memory if it is standard input or a pipe, which can be read only once.
    #[cfg(all(feature = "cli", feature = "view"))]
    pub(crate) fn rereadable(self) -> Result<Self, Error> {
        let is_pipe = self.name.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir());
        if !is_pipe && self.name != Path::new("-") {
            return Ok(self);
        }
        let bytes = self.contents().map_err(|cause| Error::from(cause).in_file(&self.name))?;
        Ok(Self { held: Some(Arc::new(Held::Bytes(bytes.into_owned()))), ..self })
    }

    pub(super) fn open<T>(
        &self,
        request: ReadRequest,
        read: fn(Content, ReadRequest) -> Result<T, Error>,
    ) -> Result<Opened<T>, Error> {
        let Some(Held::Shapes(text)) = self.held() else {
            let (file, options) = self.with_layer_in(request.options);
            let (path, request) = (
                file.held.is_none().then_some(file.name()),
                ReadRequest { options: &options, ..request },
            );
            let bytes = file.contents()?;
            if file.name != self.name && !container::has_layers(&bytes) {
                return Err(Cause::Unsupported("a layer of a file that has none".to_owned()).into());
            }
            return container::open(&bytes, path, request, read);
        };
        let layer = Layer { implies_degrees: false, ..geojson::parse(text)? };
        read(Content::Layer(Box::new(layer)), request).map(Opened::new)
    }

    /// The file of `FILE:LAYER`, and the options with that layer or sheet.
    pub(super) fn with_layer_in(&self, options: &ReadOptions) -> (Self, ReadOptions) {
        match (self.without_layer(), options.clone()) {
            ((file, None), options) => (file, options),
            ((file, layer), options) => {
                (file, ReadOptions { sheet: layer.clone(), layer, ..options })
            }
        }
    }

    /// What tells its sites from those of other sources: its layer or its file's stem, and failing that its whole name.
    pub(super) fn labels(&self) -> [String; 2] {
        let stem = || self.name.file_stem().unwrap_or_default().display().to_string();
        [self.without_layer().1.unwrap_or_else(stem), self.name.display().to_string()]
    }

    /// Parts `FILE:LAYER`. A path may itself hold a colon, so it is split only where that gives a file.
    pub(super) fn without_layer(&self) -> (Self, Option<String>) {
        let is_missing = self.held.is_none() && !self.name.exists();
        let text = self.name.to_str().filter(|_| is_missing).unwrap_or_default();
        let mut splits =
            text.rmatch_indices(':').map(|(at, _)| (Path::new(&text[..at]), &text[at + 1..]));
        let split = splits.find(|(path, _)| path.exists());
        split.map_or((self.clone(), None), |(path, layer)| (path.into(), Some(layer.to_owned())))
    }
}

impl From<PathBuf> for Source {
    fn from(name: PathBuf) -> Self {
        Self { name, held: None }
    }
}

impl From<&Path> for Source {
    fn from(path: &Path) -> Self {
        path.to_owned().into()
    }
}

impl From<OsString> for Source {
    fn from(path: OsString) -> Self {
        PathBuf::from(path).into()
    }
}

impl From<&str> for Source {
    /// Takes it for a path.
    fn from(path: &str) -> Self {
        PathBuf::from(path).into()
    }
}

impl<const D: usize> From<&[Point<D>]> for Source {
    fn from(points: &[Point<D>]) -> Self {
        Self::points("points", D, points.concat(), Vec::new())
    }
}

impl<const D: usize> From<Vec<Point<D>>> for Source {
    fn from(points: Vec<Point<D>>) -> Self {
        points[..].into()
    }
}

impl<const D: usize, const N: usize> From<[Point<D>; N]> for Source {
    fn from(points: [Point<D>; N]) -> Self {
        points[..].into()
    }
}

impl From<Obstacle> for Source {
    /// Its corners are in the coordinates of the sites.
    fn from(Obstacle { name, rings, weight }: Obstacle) -> Self {
        let properties = json!({ "name": name, "weight": weight.to_string() });
        let geometry = json!({ "type": "Polygon", "coordinates": rings });
        let feature = json!({ "type": "Feature", "properties": properties, "geometry": geometry });
        Self::shapes("obstacles", feature.to_string())
    }
}
