//! The page on which sites are dragged, as a Python object.

use std::sync::{Arc, Mutex};

use pyo3::prelude::*;
use steiner_adapt::view;

use crate::keywords::Keywords;
use crate::results::Network;
use crate::work::{lock, run};

#[pyclass(frozen, module = "steiner_adapt._core")]
pub struct Page {
    #[pyo3(get)]
    address: String,
    /// The page while it is served, and the last tree that is known of it.
    state: Mutex<(Option<view::Page>, Arc<steiner_adapt::Network>)>,
}

#[pymethods]
impl Page {
    #[staticmethod]
    fn serve(py: Python, network: &Network, keywords: Keywords) -> PyResult<Self> {
        let (network, options) = (Arc::clone(&network.0), keywords.page()?);
        run(py, &None, move |_| {
            let page = view::Page::serve(Arc::clone(&network), &options)?;
            Ok(Self {
                address: page.address().to_owned(),
                state: Mutex::new((Some(page), network)),
            })
        })
    }

    fn network(&self) -> Network {
        let (page, last) = &*lock(&self.state);
        Network(page.as_ref().map_or(Arc::clone(last), view::Page::network))
    }

    fn close(&self) {
        let (page, last) = &mut *lock(&self.state);
        if let Some(page) = page.take() {
            *last = page.network();
        }
    }
}
