//! The site that feeds a tree, and the property that holds what each site draws.

use serde_json::Value;

use super::revision::site_named;
use super::table::{Cell, parse_all};
use super::{Cause, Error, Sites};

#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Supply {
    pub source: Option<usize>,
    pub load: Option<String>,
}

impl Supply {
    /// What a file says of it. Other programs may use its keys for something else, and then they are passed over.
    pub(super) fn stored(source: Option<&Value>, load: Option<&Value>, site_count: usize) -> Self {
        let source = source.and_then(Value::as_u64).map(|it| it as usize);
        Self {
            source: source.filter(|&it| it < site_count),
            load: load.and_then(Value::as_str).map(str::to_owned),
        }
    }

    pub(super) fn fields(&self) -> impl Iterator<Item = (&'static str, Value)> + use<> {
        let fields = [
            ("source_terminal", self.source.map(Value::from)),
            ("load_column", self.load.clone().map(Value::from)),
        ];
        fields.into_iter().filter_map(|(key, value)| Some((key, value?)))
    }
}

#[cfg_attr(not(feature = "report"), allow(dead_code, reason = "only commands meter a tree"))]
impl Sites {
    /// Names the source as `--remove` names a site, and the column of loads. What is not given stays as it is.
    pub(crate) fn supply_from(
        &mut self,
        source: Option<&str>,
        load: Option<&str>,
    ) -> Result<(), Error> {
        if let Some(source) = source {
            self.supply.source = Some(site_named(source, self)?);
        }
        if let Some(wanted) = load {
            let mut keys: Vec<String> = self
                .properties
                .iter()
                .flat_map(|it| it.iter().map(|it| it.0.to_string()))
                .collect();
            keys.sort_unstable();
            keys.dedup();
            let is_alike = |key: &&String| key.to_lowercase() == wanted.trim().to_lowercase();
            let found = keys
                .iter()
                .find(|key| *key == wanted)
                .or_else(|| keys.iter().find(is_alike))
                .cloned();
            self.supply.load =
                Some(found.ok_or_else(|| Cause::no_such("column of loads", wanted, keys))?);
        }
        self.loads().map(drop)
    }

    /// Each site's load, if it states one. The list is empty if there is no column of loads.
    pub(crate) fn loads(&self) -> Result<Vec<Option<f64>>, Error> {
        let Some(column) = &self.supply.load else { return Ok(Vec::new()) };
        // A cell's line is the number of its site.
        let cell = |line: usize| {
            let value = self.properties.get(line)?.get(column).filter(|it| !it.is_null())?;
            let text =
                value.as_str().map_or_else(|| value.to_string().into(), |it| it.trim().into());
            Some(Cell { text, is_typed: value.is_number(), column, line })
                .filter(|it| !it.text.is_empty())
        };
        let cells: Vec<Cell> = (0..self.count()).filter_map(cell).collect();
        let fault = |site: usize, is_number: bool| {
            let place = format!("the {column:?} of {}", self.label(site));
            let text = cell(site).map(|it| it.text).unwrap_or_default();
            Error::from(match is_number {
                true => Cause::malformed(
                    "a load",
                    format!("{place} is {text:?}, whose decimal mark is in doubt"),
                ),
                false => Cause::not_a_number(&place, &text),
            })
        };
        let numbers = parse_all(cells.iter().cloned(), None, None, false).map_err(|error| {
            fault(error.line.unwrap_or(0), !matches!(error.cause, Cause::NotANumber { .. }))
        })?;
        let mut loads = vec![None; self.count()];
        for (cell, number) in cells.iter().zip(numbers) {
            // A coordinate may end in m, for metres, but a load may not.
            if number.abs() >= 1e60 || cell.text.ends_with('m') {
                return Err(fault(cell.line, false));
            }
            loads[cell.line] = Some(number);
        }
        Ok(loads)
    }
}
