//! The values that flags take. Python's keywords take the same ones, and are refused in the same words.

use std::time::Duration;

use crate::adapt::{Continuation, Reoptimise};
use crate::commands::request::{Deviations, Labels, Method};
use crate::commands::validate::BuiltIn;
use crate::commands::{Failure, refuse};
use crate::ground::{NEVER, SOLID, is_junction_cost, is_weight};
use crate::io::{Condition, DecimalMark, Figure, ReadOptions};
use crate::{FirstOrder, SecondOrder, SolveOptions, Track, solve};

/// Each word that a flag takes, with its meaning and its help.
pub type Choices<T> = &'static [(&'static str, T, &'static str)];

#[rustfmt::skip]
pub const SEARCHES: Choices<solve::Method> = &[
    ("auto", solve::Method::Auto, "Try for a proof for up to 20 seconds, less if it is out of reach; above 10,000 terminals, use the heuristic"),
    ("exact", solve::Method::Exact, "Run until there is a proof (in 3-D, up to 14 terminals; among obstacles, if all are solid; on a surface, until there is one in a projection, for a lower bound)"),
    ("heuristic", solve::Method::Heuristic, "Near-linear time, no proof"),
];

#[rustfmt::skip]
pub const METHODS: Choices<MethodName> = &[
    ("track", MethodName::Track, "A Steiner tree for any move, changing the topology where that is shorter"),
    ("first-order", MethodName::FirstOrder, "The paper's formula, with no corrector"),
    ("second-order", MethodName::SecondOrder, "That formula with its next term (with no obstacles, and not on a surface)"),
    ("continuation", MethodName::Continuation, "The old topology, followed to a tolerance; says where along the move it ends"),
    ("melzak", MethodName::Reoptimise(Reoptimise::Melzak), "The optimum for the old topology, by construction (in the plane only)"),
    ("newton", MethodName::Reoptimise(Reoptimise::Newton), "The optimum for the old topology, by Newton's method"),
    ("bfgs", MethodName::Reoptimise(Reoptimise::Bfgs), "The optimum for the old topology, by BFGS"),
];

pub const TESTED: Choices<BuiltIn> = &[
    ("first-order", BuiltIn::FirstOrder, "The paper's formula"),
    ("second-order", BuiltIn::SecondOrder, "That formula with its next term"),
];

pub const SURFACES: Choices<Figure> = &[
    ("plane", Figure::Plane, "A map projection, with straight links"),
    ("ellipsoid", Figure::Ellipsoid, "WGS 84, with geodesics for links"),
    ("sphere", Figure::Sphere, "The sphere of its mean radius"),
];

#[rustfmt::skip]
pub const LABELS: Choices<Labels> = &[
    ("auto", Labels::Auto, "The names that have room beside their sites, if there are at most 500 sites"),
    ("all", Labels::All, "Every site, by number if it has no name; the picture grows to make room"),
    ("none", Labels::None, "No names"),
];

pub const DECIMAL_MARKS: Choices<DecimalMark> =
    &[("point", DecimalMark::Point, ""), ("comma", DecimalMark::Comma, "")];

pub fn chosen<T: Copy>(choices: Choices<T>, word: &str) -> Option<T> {
    choices.iter().find(|(name, ..)| *name == word).map(|&(_, meaning, _)| meaning)
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum MethodName {
    #[default]
    Track,
    FirstOrder,
    SecondOrder,
    Continuation,
    Reoptimise(Reoptimise),
}

impl MethodName {
    /// The method with its settings. One that belongs to another method is refused.
    pub fn with(
        self,
        steps: Option<usize>,
        tolerance: Option<f64>,
        prove: bool,
        time_limit: Option<Duration>,
    ) -> Result<Method, Failure> {
        refuse(
            steps.is_some() && !matches!(self, Self::FirstOrder | Self::SecondOrder),
            "--steps goes with --method first-order or second-order",
        )?;
        refuse(
            tolerance.is_some() && self != Self::Continuation,
            "--tolerance goes with --method continuation",
        )?;
        refuse(prove && self != Self::Track, "--prove goes with --method track")?;
        refuse(
            time_limit.is_some() && self != Self::Track,
            "--time-limit goes with --method track",
        )?;
        Ok(match self {
            Self::Track if prove => Track::proving(search(solve::Method::Exact, time_limit)).into(),
            Self::Track => {
                Track::proving_if_quick().within(&search(solve::Method::Auto, time_limit)).into()
            }
            Self::FirstOrder => steps.map_or_else(FirstOrder::default, FirstOrder::steps).into(),
            Self::SecondOrder => SecondOrder::steps(steps.unwrap_or(1)).into(),
            Self::Continuation => {
                tolerance.map_or_else(Continuation::default, Continuation::with_tolerance).into()
            }
            Self::Reoptimise(method) => method.into(),
        })
    }
}

pub fn search(method: solve::Method, time_limit: Option<Duration>) -> SolveOptions {
    SolveOptions { time_limit, ..SolveOptions::new(method) }
}

pub fn not_negative(word: &str) -> Result<f64, &'static str> {
    let number = word.parse().ok().filter(|number| (0.0..1e15).contains(number));
    number.ok_or("expected a number from 0 to 1e15")
}

pub fn slope(word: &str) -> Result<f64, &'static str> {
    let degrees =
        word.trim_end_matches('°').parse().ok().filter(|&degrees| degrees > 0.0 && degrees < 90.0);
    degrees.ok_or("expected degrees, above 0 and under 90")
}

pub fn seconds(word: &str) -> Result<Duration, &'static str> {
    not_negative(word).map(Duration::from_secs_f64)
}

pub fn weight(word: &str) -> Result<f64, &'static str> {
    let weight = if word.eq_ignore_ascii_case("solid") { Some(SOLID) } else { word.parse().ok() };
    let weight = weight.filter(|&weight| is_weight(weight));
    weight.ok_or("expected `solid` or a positive number, from 1e-9 to 1e9")
}

pub fn corridor_weight(word: &str) -> Result<f64, &'static str> {
    weight(word)
        .ok()
        .filter(|&weight| weight != SOLID)
        .ok_or("expected a positive number, from 1e-9 to 1e9")
}

pub fn junction_cost(word: &str) -> Result<f64, &'static str> {
    let price = if word.eq_ignore_ascii_case("never") { Some(NEVER) } else { word.parse().ok() };
    let price = price.filter(|&price| is_junction_cost(price));
    price.ok_or("expected `never` or a number from 0 to 1e60")
}

/// A bare number is refused, since it could be a share or a percentage.
pub fn slack(word: &str) -> Result<f64, &'static str> {
    let percent = word.trim().strip_suffix('%').or((word == "0").then_some(word));
    let percent = percent.and_then(|it| not_negative(it.trim()).ok());
    percent.map(|it| it / 100.0).ok_or("expected a percentage of 0 or more, such as 0.5%")
}

pub fn condition(word: &str) -> Result<String, &'static str> {
    Condition::parse(word).map(|_| word.to_owned()).ok_or("expected KEY=VALUE or KEY!=VALUE")
}

pub fn delimiter(word: &str) -> Result<u8, &'static str> {
    match word.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[byte] => Ok(byte),
        _ => Err("expected one character, `tab` or `space`"),
    }
}

/// A coordinate system's definition, which may stand in a .prj file.
pub fn definition(word: &str) -> std::io::Result<String> {
    let is_file = word.to_lowercase().ends_with(".prj");
    if is_file { std::fs::read_to_string(word) } else { Ok(word.to_owned()) }
}

/// A word that is no number names a file.
pub fn deviations(word: &str, reading: ReadOptions) -> Deviations {
    word.parse().map_or_else(|_| Deviations::File(word.into(), reading.into()), Deviations::Uniform)
}
