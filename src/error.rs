//! What the numerical library refuses, and why.

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Input that no method can work on. Nodes and edges count from 0, terminals first.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields mean")]
pub enum Error {
    #[error("there are no terminals")]
    NoTerminals,
    #[error(
        "point {point} has the coordinate {value:e}; coordinates must be finite and within ±1e60"
    )]
    Coordinate { point: usize, value: f64 },
    #[error("the points span only {extent:e}; rescale them to span at least 1e-60")]
    TooSmall { extent: f64 },
    #[error(
        "edge {edge} names node {node}, which is out of range: the tree has {nodes} nodes, counted from 0"
    )]
    IndexOutOfRange { edge: usize, node: usize, nodes: usize },
    #[error("edge {edge} ({}–{}) closes a cycle", ends[0], ends[1])]
    Cycle { edge: usize, ends: [usize; 2] },
    #[error("the tree is disconnected: no path joins node 0 to node {node}")]
    Disconnected { node: usize },
    #[error("the Steiner point at node {node} has degree {degree}; it must be 3")]
    SteinerDegree { node: usize, degree: usize },
    #[error("expected {expected} {what}, found {found}")]
    Count { what: &'static str, expected: usize, found: usize },
    #[error("{method} works only in the plane, and these points have three coordinates")]
    PlanarOnly { method: &'static str },
    #[error(
        "the Hessian is singular or undefined: a Steiner point has an edge of length zero, or edges in one line"
    )]
    SingularHessian,
    #[error(
        "this is no Steiner tree: even at its topology's optimum, two edges meet at node {node} at {degrees:.3}°"
    )]
    NotSteinerTree { node: usize, degrees: f64 },
    #[error("{method} handles at most {limit} terminals, and there are {found}")]
    TooManyTerminals { method: &'static str, limit: usize, found: usize },
    #[error("the obstacles have {found} corners, and the limit is {limit}; simplify them")]
    TooManyCorners { limit: usize, found: usize },
    #[error("the obstacles' sides near {}, {} cross too finely to be told apart; simplify them", near[0], near[1])]
    Tangled { near: [f64; 2] },
    #[error("terminal {terminal} lies in solid ground: {obstacle}")]
    InSolidGround { terminal: usize, obstacle: String },
    #[error("terminal {terminal} is cut off from the others by {obstacle}")]
    CutOff { terminal: usize, obstacle: String },
    #[error(
        "a tap on a line is a junction, and none is allowed; nothing can be tied on, since the existing network has no site and no single point"
    )]
    NoTapAllowed,
    #[error("edge {edge} enters solid ground: {obstacle}")]
    EntersSolidGround { edge: usize, obstacle: String },
    #[error("this method keeps the tree's structure, and {problem}")]
    StructureLost { problem: &'static str },
    #[error("even at its structure's optimum this tree is not locally cheapest: {problem}")]
    NotLocallyCheapest { problem: &'static str },
    #[error("point {point} is not on the surface")]
    OffSurface { point: usize },
    #[error(
        "this tree's links are so long that the Hessian is singular or indefinite: it is no strict local minimum"
    )]
    NoStrictMinimum,
    #[error("{method} does not work on a curved surface")]
    FlatOnly { method: &'static str },
    #[error("{setting} must be {requirement}")]
    Setting { setting: &'static str, requirement: &'static str },
}

impl Error {
    pub(crate) fn check_count(what: &'static str, expected: usize, found: usize) -> Result<()> {
        if expected == found { Ok(()) } else { Err(Self::Count { what, expected, found }) }
    }

    pub(crate) fn require(
        holds: bool,
        setting: &'static str,
        requirement: &'static str,
    ) -> Result<()> {
        if holds { Ok(()) } else { Err(Self::Setting { setting, requirement }) }
    }
}
