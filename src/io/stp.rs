//! SteinLib's STP format, with one instance or several after one another.

use super::{Cause, Error, ReadOptions, Sites, records};

const FORMAT: &str = "STP";
const MAGIC: &str = "33D32945";

pub(super) fn recognises(text: &str) -> bool {
    text.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case(MAGIC))
}

#[derive(Default)]
struct Instance {
    announced: Option<usize>,
    dimension: usize,
    coordinates: Vec<f64>,
}

pub(super) fn parse(text: &str, options: &ReadOptions) -> Result<Sites, Error> {
    let mut instances: Vec<Instance> = Vec::new();
    for (line, content) in records::lines(text) {
        let mut words = content.split_whitespace();
        match (words.next().unwrap_or_default().to_ascii_uppercase().as_str(), instances.last_mut())
        {
            (MAGIC, _) => instances.push(Instance::default()),
            ("NODES", Some(last)) => {
                last.announced =
                    Some(records::count(words.next().unwrap_or_default(), line, FORMAT)?)
            }
            ("DD" | "DDD" | "DDDD", Some(last)) => {
                records::push_point(
                    words.skip(1),
                    line,
                    &mut last.dimension,
                    &mut last.coordinates,
                )?;
            }
            _ => {}
        }
    }
    let (instance, source) = records::pick(instances, FORMAT, options)?;
    if instance.coordinates.is_empty() {
        return Err(Cause::NoCoordinates("it has no DD or DDD lines").into());
    }
    records::check_count(
        "points",
        instance.announced,
        instance.coordinates.len() / instance.dimension,
    )?;
    Sites::new(instance.dimension, instance.coordinates, source)
}
