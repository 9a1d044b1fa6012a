//! One check and how it ended.

use std::fmt;

/// How a check ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The measurement is what was expected.
    Pass,
    /// It is not.
    Fail,
    /// There was too little to measure, for the reason given in its place.
    NotJudged,
}

impl Outcome {
    pub(super) fn of(passed: bool) -> Self {
        if passed { Self::Pass } else { Self::Fail }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Pass => "pass",
            Self::Fail => "FAIL",
            Self::NotJudged => "not judged",
        })
    }
}

/// One check and its result.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The experiment that it belongs to.
    pub experiment: &'static str,
    /// The network, or the place in the paper.
    pub subject: String,
    /// What was checked.
    pub check: String,
    /// What theory says.
    pub expected: String,
    /// What came out.
    pub measured: String,
    /// Whether they agree.
    pub outcome: Outcome,
}
