//! Trees, trackers and sensitivities as Python objects.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use numpy::{PyArray1, PyArray3, PyArrayMethods, PyReadonlyArray3, PyUntypedArrayMethods};
use pyo3::prelude::*;
use steiner_adapt::commands::{
    self, Format, Observer, Outputs, Product, adapt, batch, check, matrices, sensitivity, solve,
};
use steiner_adapt::io::Sites;

use crate::keywords::Keywords;
use crate::source::Source;
use crate::work::{Caller, Progress, lock, run, run_borrowing};

type Flat<'py, T> = Bound<'py, PyArray1<T>>;

#[pyclass(frozen, module = "steiner_adapt._core")]
pub struct Network(pub Arc<commands::Network>);

#[pymethods]
impl Network {
    #[staticmethod]
    fn solve(py: Python, sites: &Source, keywords: Keywords, progress: Progress) -> PyResult<Self> {
        let request = keywords.solve(sites)?;
        run(py, &progress, move |caller| Ok(Self(told(solve::run(&request, caller)?, caller))))
    }

    #[staticmethod]
    fn open(py: Python, source: &Source, keywords: Keywords) -> PyResult<Self> {
        let (source, rasters) = (source.0.clone(), keywords.terrain()?);
        run(py, &None, move |caller| {
            Ok(Self(told(commands::open_over(&source, &rasters, caller)?, caller)))
        })
    }

    fn adapt(&self, py: Python, keywords: Keywords, progress: Progress) -> PyResult<Self> {
        let (network, request) = (Arc::clone(&self.0), keywords.adapt()?);
        run(py, &progress, move |caller| {
            Ok(Self(told(adapt::run(&*network.saved()?, &request, caller)?, caller)))
        })
    }

    fn batch<'py>(
        &self,
        py: Python<'py>,
        moved: PyReadonlyArray3<f64>,
        keywords: Keywords,
        progress: Progress,
    ) -> PyResult<Bound<'py, PyArray3<f64>>> {
        let method = keywords.adapt()?.method;
        let shape = [moved.shape()[0], self.size().1, self.size().2];
        let result = PyArray3::zeros(py, shape, false);
        let mut writable = result.readwrite();
        let (moved, steiner) = (moved.as_slice()?, writable.as_slice_mut()?);
        run_borrowing(py, &progress, |caller| {
            batch::run(&*self.0.saved()?, &method, moved, steiner, caller)
        })?;
        Ok(result)
    }

    /// The faults, the best that a search found, whether this tree is proven, and the summary.
    fn check(
        &self,
        py: Python,
        keywords: Keywords,
        progress: Progress,
    ) -> PyResult<(Vec<String>, Option<f64>, bool, String)> {
        let (network, request) = (Arc::clone(&self.0), keywords.check()?);
        run(py, &progress, move |caller| {
            let checked = check::run(&*network.saved()?, &request, &mut |_| Ok(()), caller)?;
            Ok((checked.faults, checked.best, checked.is_proven, checked.summary))
        })
    }

    fn sensitivity(
        &self,
        py: Python,
        keywords: Keywords,
        progress: Progress,
    ) -> PyResult<Analysis> {
        let (network, sigma, limits) =
            (Arc::clone(&self.0), keywords.deviations()?, keywords.limits()?);
        run(py, &progress, move |caller| {
            Ok(Analysis(told(
                sensitivity::run(&*network.saved()?, sigma.as_ref(), &limits, caller)?,
                caller,
            )))
        })
    }

    /// The gradient, and then H and the mixed partials by terminals and by weights, each column after column.
    fn matrices<'py>(&self, py: Python<'py>) -> PyResult<[Flat<'py, f64>; 4]> {
        let it = run_borrowing(py, &None, |_| matrices::of(&*self.0.saved()?))?;
        let all = [
            it.gradient.as_slice(),
            it.hessian.as_slice(),
            it.by_terminal.as_slice(),
            it.by_weight.as_slice(),
        ];
        Ok(all.map(|entries| PyArray1::from_slice(py, entries)))
    }

    fn displacement(&self, py: Python, keywords: Keywords) -> PyResult<Vec<f64>> {
        let request = keywords.adapt()?;
        run_borrowing(py, &None, |caller| {
            matrices::displacement(&*self.0.saved()?, &request, caller)
        })
    }

    fn displaced(
        &self,
        py: Python,
        keywords: Keywords,
        shift: Vec<f64>,
        weights: Option<Vec<f64>>,
    ) -> PyResult<Self> {
        let request = keywords.adapt()?;
        run_borrowing(py, &None, |caller| {
            let network = matrices::displaced(
                &*self.0.saved()?,
                &request,
                &shift,
                weights.as_deref(),
                caller,
            )?;
            Ok(Self(Arc::new(network)))
        })
    }

    fn error_estimates(&self) -> Option<Vec<f64>> {
        self.0.error_estimates().map(<[f64]>::to_vec)
    }

    fn follow(&self, py: Python) -> PyResult<Follower> {
        let network = Arc::clone(&self.0);
        run(py, &None, move |_| {
            Ok(Follower(Arc::new(Mutex::new(commands::Follower::new(network)?))))
        })
    }

    /// The terminals, the Steiner points and the edges.
    fn arrays<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Flat<'py, f64>, Flat<'py, f64>, Flat<'py, i64>)> {
        let flattened = if self.size().2 == 2 { flattened::<2> } else { flattened::<3> };
        let [terminals, steiner] = run_borrowing(py, &None, |_| flattened(&self.0))?;
        let edges = self.0.edges().as_flattened().iter().map(|&node| node as i64);
        Ok((
            PyArray1::from_vec(py, terminals),
            PyArray1::from_vec(py, steiner),
            PyArray1::from_iter(py, edges),
        ))
    }

    /// The number of terminals, that of Steiner points, and the dimension.
    fn size(&self) -> (usize, usize, usize) {
        let (sites, pieces) = (self.0.sites(), self.0.taps().len().max(1));
        (sites.count(), self.0.edges().len() + pieces - sites.count(), sites.dimension())
    }

    fn taps(&self) -> Vec<usize> {
        self.0.taps().to_vec()
    }

    fn kept_cost(&self, py: Python) -> PyResult<Option<f64>> {
        let network = Arc::clone(&self.0);
        run(py, &None, move |_| Ok(network.kept_cost()))
    }

    /// The length, the cost, the optimality and the lower bound.
    fn standing(&self) -> (f64, f64, String, Option<f64>) {
        (self.0.length(), self.0.cost(), self.0.optimality().to_string(), self.0.lower_bound())
    }

    fn names(&self) -> Vec<String> {
        names(self.0.sites())
    }

    fn unit(&self) -> Option<&str> {
        self.0.sites().unit()
    }

    fn summary(&self) -> &str {
        self.0.summary()
    }

    #[pyo3(signature = (format, keywords = None))]
    fn text(&self, py: Python, format: &str, keywords: Option<Keywords>) -> PyResult<String> {
        text(py, self.0.clone(), format, keywords)
    }

    fn write(&self, py: Python, paths: Vec<PathBuf>, keywords: Keywords) -> PyResult<()> {
        let map = keywords.map()?;
        run_borrowing(py, &None, |_| self.0.write_with(&paths, &map))
    }
}

#[pyclass(frozen, module = "steiner_adapt._core")]
pub struct Follower(Arc<Mutex<commands::Follower>>);

#[pymethods]
impl Follower {
    fn change(&self, py: Python, keywords: Keywords) -> PyResult<()> {
        let (follower, request) = (Arc::clone(&self.0), keywords.adapt()?);
        run(py, &None, move |caller| lock(&follower).change_for(&request, caller))
    }

    fn names(&self, py: Python) -> Vec<String> {
        py.detach(|| names(lock(&self.0).sites()))
    }

    fn network(&self, py: Python) -> PyResult<Network> {
        let follower = Arc::clone(&self.0);
        run(py, &None, move |_| lock(&follower).network().map(Network))
    }
}

#[pyclass(frozen, module = "steiner_adapt._core")]
pub struct Analysis(Arc<commands::Analysis>);

#[pymethods]
impl Analysis {
    fn summary(&self) -> &str {
        self.0.summary()
    }

    #[pyo3(signature = (format, keywords = None))]
    fn text(&self, py: Python, format: &str, keywords: Option<Keywords>) -> PyResult<String> {
        text(py, self.0.clone(), format, keywords)
    }

    fn write(
        &self,
        py: Python,
        paths: Vec<PathBuf>,
        terminals: Option<PathBuf>,
        next_best: Option<PathBuf>,
        keywords: Keywords,
    ) -> PyResult<()> {
        let map = keywords.map()?;
        run_borrowing(py, &None, |_| {
            let mut outputs = Outputs::new(&paths, commands::Analysis::FORMATS)?;
            outputs.add(terminals.as_deref(), Format::TerminalsCsv)?;
            outputs.add(next_best.as_deref(), Format::NextBestSvg)?;
            outputs.write(&*self.0, &map)
        })
    }
}

/// Gives a product's warnings.
fn told<P: Product>(product: P, caller: &Caller) -> Arc<P> {
    product.warnings().iter().for_each(|warning| caller.warn(warning));
    Arc::new(product)
}

fn text(
    py: Python,
    product: Arc<dyn Product + Send + Sync>,
    format: &str,
    keywords: Option<Keywords>,
) -> PyResult<String> {
    let map = keywords.map(|it| it.map()).transpose()?.unwrap_or_default();
    let format = match format {
        "geojson" => Format::GeoJson,
        "csv" => Format::Csv,
        "svg" => Format::Svg,
        _ => Format::Json,
    };
    run(py, &None, move |_| Ok(product.to_text(format, &map)?))
}

fn flattened<const D: usize>(network: &commands::Network) -> commands::Result<[Vec<f64>; 2]> {
    Ok([network.terminals::<D>()?.concat(), network.steiner::<D>()?.into_flattened()])
}

/// One for each site, or none at all.
fn names(sites: &Sites) -> Vec<String> {
    let names = (0..sites.count()).map(|site| sites.name(site));
    let has_any = names.clone().any(|name| name.is_some());
    names.filter(|_| has_any).map(|name| name.unwrap_or_default().to_owned()).collect()
}
