//! `x,y[,z]` text.

use super::{Cause, Error, Sites};

pub(super) fn parse(text: &str) -> Result<Sites, Error> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(if text.contains(',') { b',' } else { b' ' })
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    let mut sites = Sites::new(0, Vec::new(), "CSV");
    for (index, record) in reader.records().enumerate() {
        let record = record.map_err(|error| Cause::malformed("CSV", error))?;
        let line = record.position().map_or(0, |position| position.line() as usize);
        if index == 0 {
            sites.dimension = record.len().clamp(2, 3);
            if record.iter().eq(["x", "y", "z"].into_iter().take(sites.dimension)) {
                continue;
            }
        }
        if record.len() != sites.dimension {
            let what = "this point".to_owned();
            return Err(Cause::MixedDimensions {
                what,
                expected: sites.dimension,
                found: record.len(),
            }
            .at(line));
        }
        for (value, column) in record.iter().zip(["x", "y", "z"]) {
            let number = value.parse().ok().filter(|number: &f64| number.is_finite());
            let refusal = || {
                Cause::NotANumber { column: column.to_owned(), value: value.to_owned() }.at(line)
            };
            sites.coordinates.push(number.ok_or_else(refusal)?);
        }
    }
    if sites.coordinates.is_empty() { Err(crate::Error::NoTerminals.into()) } else { Ok(sites) }
}
