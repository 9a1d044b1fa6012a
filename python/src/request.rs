//! What Python asks of a command.

use std::path::PathBuf;

use numpy::{PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;
use steiner_adapt::io;

#[pyclass(frozen, module = "steiner_adapt._core")]
pub struct Source(pub io::Source);

#[pymethods]
impl Source {
    #[staticmethod]
    fn file(path: PathBuf) -> Self {
        Self(path.into())
    }

    #[staticmethod]
    fn contents(name: &str, contents: &[u8]) -> Self {
        Self(io::Source::bytes(name, contents.to_vec()))
    }

    #[staticmethod]
    fn shapes(name: &str, geojson: String) -> Self {
        Self(io::Source::shapes(name, geojson))
    }

    #[staticmethod]
    fn points(name: &str, points: PyReadonlyArray2<f64>, names: Vec<String>) -> Self {
        Self(io::Source::points(
            name,
            points.shape()[1],
            points.as_array().iter().copied().collect(),
            names,
        ))
    }
}

/// The flags of the command line, and the sources that they give by index.
#[derive(FromPyObject)]
pub struct Request {
    pub flags: Vec<String>,
    sources: Vec<Py<Source>>,
}

impl Request {
    pub fn sources(&self) -> Vec<io::Source> {
        self.sources.iter().map(|source| source.get().0.clone()).collect()
    }
}
