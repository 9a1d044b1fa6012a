//! What a caller may choose about a map.

/// The lettering of a picture of a tree.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct MapOptions {
    /// A heading, over the line that gives the tree's size and length.
    pub title: Option<String>,
    /// Which sites get their names beside them.
    pub labels: Labels,
}

/// Which sites get their names on a map. No name ever lies on another.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Labels {
    /// Those that have a name and room for it close by, if there are at most 500 sites.
    #[default]
    Auto,
    /// Every site, by its number if it has no name. The picture grows to make room, and a line leads to a name that has to
    /// stand further off.
    All,
    /// No site.
    None,
}
