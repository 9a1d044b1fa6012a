//! A call's keywords as a typed request. A value is judged as its flag judges it, and refused in the same words.

use std::fmt::Display;
use std::str::FromStr;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString};
use steiner_adapt::cli::values::{self, Choices};
use steiner_adapt::commands::request::{
    Adapt, Check, Deviations, GroundOptions, MapOptions, Solve, Supply, TerrainOptions,
};
use steiner_adapt::commands::validate;
use steiner_adapt::io::{self, Coordinates, ReadOptions};
use steiner_adapt::solve;

use crate::errors;
use steiner_adapt::view::PageOptions;

use crate::source::Source;

/// A keyword that was not given is absent. The methods name each by its flag, such as `--time-limit <SECONDS>`.
#[derive(FromPyObject)]
pub struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    pub fn solve(&self, sites: &Source) -> PyResult<Solve> {
        let mut request = Solve::sites(sites.0.clone());
        let method = self.choice("--method <METHOD>", values::SEARCHES)?.unwrap_or_default();
        request.more_sites = self.sources("more_sites")?;
        request.search = values::search(method, self.time_limit()?);
        request.reading = self.reading()?;
        request.supply = self.supply()?;
        request.ground = self.ground()?;
        Ok(request)
    }

    pub fn adapt(&self) -> PyResult<Adapt> {
        let mut request = Adapt::default();
        let name = self.choice("--method <METHOD>", values::METHODS)?.unwrap_or_default();
        let (steps, tolerance) = (self.parsed("--steps <K>")?, self.parsed("--tolerance <T>")?);
        let method = name.with(steps, tolerance, self.switch("--prove")?, self.time_limit()?);
        request.method = method.map_err(errors::of_failure)?;
        request.revision.moved = self.sources("moved")?.pop();
        request.revision.add = self.sources("add")?;
        request.revision.remove = self.items("--remove")?;
        request.revision.is_whole_list = self.switch("--whole-list")?;
        request.is_built = self.switch("--built")?;
        request.slack = self.slack()?;
        request.supply = self.supply()?;
        request.reading = self.reading()?;
        request.ground = self.ground()?;
        Ok(request)
    }

    pub fn check(&self) -> PyResult<Check> {
        let mut request = Check::default();
        let tolerance = self.value("--angle-tolerance <DEGREES>", values::not_negative)?;
        request.angle_tolerance = tolerance.unwrap_or(request.angle_tolerance);
        request.search = self.limits()?;
        request.ground = self.ground()?;
        Ok(request)
    }

    pub fn limits(&self) -> PyResult<solve::SolveOptions> {
        Ok(values::search(solve::Method::Auto, self.time_limit()?))
    }

    pub fn deviations(&self) -> PyResult<Option<Deviations>> {
        let Some(sigma) = self.get("--sigma")? else { return Ok(None) };
        Ok(Some(match sigma.is_instance_of::<PyList>() {
            true => Deviations::BySite(sigma.extract()?),
            false => values::deviations(&sigma.to_string(), ReadOptions::default()),
        }))
    }

    pub fn validate(&self) -> PyResult<validate::Request> {
        let (files, reading, ground) = (self.sources("networks")?, self.reading()?, self.ground()?);
        let mut request = validate::Request { files, reading, ground, ..Default::default() };
        for word in self.list::<String>("--method")?.unwrap_or_default() {
            request.methods.push(one_of(&word, "--method <METHOD>", values::TESTED)?);
        }
        let settings = &mut request.settings;
        set(&mut settings.magnitudes, self.list("--magnitudes <σ,…>")?);
        set(&mut settings.step_counts, self.list("--steps <K,…>")?);
        set(&mut settings.step_magnitude, self.parsed("--step-magnitude <σ>")?);
        set(&mut settings.samples, self.parsed("--samples <N>")?);
        set(&mut settings.exact_samples, self.parsed("--exact-samples <N>")?);
        set(&mut settings.seed, self.parsed("--seed <SEED>")?);
        Ok(request)
    }

    fn ground(&self) -> PyResult<GroundOptions> {
        let mut ground = GroundOptions::default();
        ground.obstacles = self.sources("obstacles")?;
        ground.weight = self.value("--weight <W|solid>", values::weight)?;
        let mut borders = self.sources("within")?;
        ground.within = borders.pop();
        refuse(
            !borders.is_empty(),
            "the argument '--within <FILE>' cannot be used multiple times",
        )?;
        ground.add_obstacles = self.sources("add_obstacles")?;
        ground.corridors = self.sources("corridors")?;
        ground.corridor_weight = self.value("--corridor-weight <W>", values::corridor_weight)?;
        ground.barriers = self.sources("barriers")?;
        ground.weight_column = self.parsed("--weight-column")?;
        ground.clearance = self.value("--clearance <D>", values::not_negative)?;
        ground.let_out = self.switch("--let-out")?;
        ground.existing = self.sources("existing")?;
        ground.junction_cost = self.value("--junction-cost <C|never>", values::junction_cost)?;
        ground.terrain = self.terrain()?;
        Ok(ground)
    }

    pub fn terrain(&self) -> PyResult<TerrainOptions> {
        let mut terrain = TerrainOptions::default();
        terrain.cost_raster = self.parsed("--cost-raster <FILE>")?;
        terrain.classes = self.sources("classes")?.pop();
        terrain.elevation = self.parsed("--elevation <FILE>")?;
        terrain.max_slope = self.value("--max-slope <DEGREES>", values::slope)?;
        Ok(terrain)
    }

    pub fn map(&self) -> PyResult<MapOptions> {
        let mut map = MapOptions::default();
        map.title = self.parsed("--title <TEXT>")?;
        map.labels = self.choice("--labels <LABELS>", values::LABELS)?.unwrap_or_default();
        Ok(map)
    }

    pub fn page(&self) -> PyResult<PageOptions> {
        let mut page = PageOptions::default();
        page.port = self.parsed("--port <N>")?.unwrap_or(0);
        (page.map, page.time_limit) = (self.map()?, self.limits()?.time_limit);
        Ok(page)
    }

    fn supply(&self) -> PyResult<Supply> {
        let mut supply = Supply::default();
        (supply.source, supply.load) = (self.parsed("--source")?, self.parsed("--load")?);
        Ok(supply)
    }

    /// Text is a percentage, as for the flag, and a number is a share.
    fn slack(&self) -> PyResult<Option<f64>> {
        let is_text = self.get("--slack")?.is_some_and(|it| it.is_instance_of::<PyString>());
        self.value("--slack <P%>", if is_text { values::slack } else { values::not_negative })
    }

    fn reading(&self) -> PyResult<ReadOptions> {
        let mut reading = ReadOptions::default();
        let (lonlat, planar) = (self.switch("--lonlat")?, self.switch("--planar")?);
        refuse(lonlat && planar, "the argument '--lonlat' cannot be used with '--planar'")?;
        reading.coordinates =
            lonlat.then_some(Coordinates::LonLat).or(planar.then_some(Coordinates::Planar));
        reading.instance = self.parsed("--instance <N>")?;
        reading.columns = self.list("--columns")?.unwrap_or_default();
        reading.names = self.parsed("--names")?;
        reading.crs = self.value("--crs <SYSTEM>", values::definition)?;
        reading.layer = self.parsed("--layer")?;
        reading.decimal = self.choice("--decimal <DECIMAL>", values::DECIMAL_MARKS)?;
        reading.delimiter = self.value("--delimiter <CHARACTER>", values::delimiter)?;
        reading.encoding = self.parsed("--encoding")?;
        reading.sheet = self.parsed("--sheet")?;
        let condition = |word: &String| judged(word, "--where <KEY=VALUE>", values::condition);
        reading.conditions =
            self.items("--where")?.iter().map(condition).collect::<PyResult<_>>()?;
        reading.skip_unplaced = self.switch("--skip-unplaced")?;
        reading.surface = self.choice("--surface <SURFACE>", values::SURFACES)?;
        Ok(reading)
    }

    fn time_limit(&self) -> PyResult<Option<std::time::Duration>> {
        self.value("--time-limit <SECONDS>", values::seconds)
    }

    fn get(&self, flag: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        let name = flag.trim_start_matches('-').split(' ').next().unwrap_or_default();
        self.0.get_item(name.replace('-', "_"))
    }

    fn sources(&self, key: &str) -> PyResult<Vec<io::Source>> {
        let given: Vec<Py<Source>> = self.get(key)?.map_or(Ok(Vec::new()), |it| it.extract())?;
        Ok(given.iter().map(|source| source.get().0.clone()).collect())
    }

    fn switch(&self, flag: &str) -> PyResult<bool> {
        let Some(value) = self.get(flag)? else { return Ok(false) };
        value.extract().map_err(|_| invalid(&value.to_string(), flag, ": expected True or False"))
    }

    fn value<T, E: Display>(
        &self,
        flag: &str,
        parse: fn(&str) -> Result<T, E>,
    ) -> PyResult<Option<T>> {
        // A list of one item counts as that item.
        let word = self.items(flag)?.join(",");
        self.get(flag)?.map(|_| judged(&word, flag, parse)).transpose()
    }

    fn parsed<T: FromStr<Err: Display>>(&self, flag: &str) -> PyResult<Option<T>> {
        self.value(flag, str::parse)
    }

    fn choice<T: Copy>(&self, flag: &str, choices: Choices<T>) -> PyResult<Option<T>> {
        self.parsed::<String>(flag)?.map(|word| one_of(&word, flag, choices)).transpose()
    }

    /// The items of a list as text, or a single value as the only one.
    fn items(&self, flag: &str) -> PyResult<Vec<String>> {
        let Some(value) = self.get(flag)? else { return Ok(Vec::new()) };
        let items = value
            .cast::<PyList>()
            .map_or_else(|_| vec![value.clone()], |list| list.iter().collect());
        Ok(items.iter().map(ToString::to_string).collect())
    }

    /// As on the command line, commas part the items too.
    fn list<T: FromStr<Err: Display>>(&self, flag: &str) -> PyResult<Option<Vec<T>>> {
        let items = self.items(flag)?;
        let parts = items.iter().flat_map(|item| item.split(','));
        self.get(flag)?
            .map(|_| parts.map(|part| judged(part, flag, str::parse)).collect())
            .transpose()
    }
}

fn one_of<T: Copy>(word: &str, flag: &str, choices: Choices<T>) -> PyResult<T> {
    let names: Vec<&str> = choices.iter().map(|(name, ..)| *name).collect();
    let possible = format!(" [possible values: {}]", names.join(", "));
    values::chosen(choices, word).ok_or_else(|| invalid(word, flag, &possible))
}

fn set<T>(setting: &mut T, given: Option<T>) {
    given.into_iter().for_each(|value| *setting = value);
}

fn judged<T, E: Display>(word: &str, flag: &str, parse: fn(&str) -> Result<T, E>) -> PyResult<T> {
    parse(word).map_err(|problem| invalid(word, flag, &format!(": {problem}")))
}

fn invalid(word: &str, flag: &str, reason: &str) -> PyErr {
    PyValueError::new_err(format!("invalid value '{word}' for '{flag}'{reason}"))
}

fn refuse(is_fault: bool, message: &'static str) -> PyResult<()> {
    if is_fault { Err(PyValueError::new_err(message)) } else { Ok(()) }
}
