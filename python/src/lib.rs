//! The compiled part of the Python package. It hands requests to [`steiner_adapt::commands`], and results back.

mod errors;
mod harness;
mod keywords;
mod page;
mod results;
mod source;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::errors::{NoHessianError, SteinerWarning};
    #[pymodule_export]
    use crate::harness::{Findings, validate};
    #[pymodule_export]
    use crate::page::Page;
    #[pymodule_export]
    use crate::results::{Analysis, Follower, Network};
    #[pymodule_export]
    use crate::source::Source;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn main(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| steiner_adapt::cli::main(arguments))
    }
}
