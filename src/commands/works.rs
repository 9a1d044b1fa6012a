//! What to build and what to take out, in words.

use super::words;
use crate::io::Sites;
use crate::layout::Layout;
use crate::works::{Status, Stretch, Works};

const IN_TABLES: &str = "-o FILE.xlsx, .gpkg or .geojson has them all";

/// The old or the new tree, with its sites.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub tree: Layout<'a>,
    pub sites: &'a Sites,
}

impl Side<'_> {
    fn length(self, links: impl IntoIterator<Item = usize>) -> String {
        words::amount(self.tree.length_of(links), self.sites)
    }

    fn terminals(self, heading: &str, terminals: &[usize]) -> Option<String> {
        let (names, rest) = (
            terminals.iter().map(|&it| self.sites.label(it)),
            "`changes` in -o FILE.json has them all",
        );
        (!terminals.is_empty())
            .then(|| words::list(&format!("{heading}: {}", terminals.len()), names, rest))
    }

    /// Each link comes with the length of it that lies on the other tree, which `shared` puts into words.
    fn links(self, [heading, age, shared]: [&str; 3], links: &[(usize, f64)]) -> String {
        if links.is_empty() {
            return format!("{heading}: nothing");
        }
        let label = |node: usize| match self.tree.topology.is_steiner_tap(node) {
            true => format!("tap {node}"),
            false => self.sites.label(node),
        };
        let line = |&(link, _): &(usize, f64)| {
            let [from, to] = self.tree.edges()[link].map(label);
            format!("{from} to {to}: {}", self.length([link]))
        };
        let (count, length) =
            (words::count(links.len(), "link"), self.length(links.iter().map(|it| it.0)));
        let reused = Some(links.iter().map(|it| it.1).sum()).filter(|&it| it > 0.0);
        let reused = reused.map_or(String::new(), |it| {
            format!(", of which {} {shared}", words::amount(it, self.sites))
        });
        let heading =
            format!("{heading}: {count}, length {length}{reused} (numbers are the {age} tree's)");
        words::list(&heading, links.iter().map(line), IN_TABLES)
    }

    fn to_build(self, works: &Works) -> String {
        let links: Vec<_> =
            works.with(Status::New).map(|link| (link, works.links[link].1)).collect();
        self.links(["to build", "new", "follows an old link"], &links)
    }
}

fn terminals(works: &Works, old: Side, new: Side) -> Vec<String> {
    let removed =
        old.terminals("terminals removed from the old tree", &works.changes.terminals_removed);
    removed
        .into_iter()
        .chain(new.terminals("terminals added in the new tree", &works.changes.terminals_added))
        .collect()
}

pub fn describe(works: &Works, old: Side, new: Side) -> String {
    let (changes, mut lines) = (&works.changes, terminals(works, old, new));
    let [moved, added, removed] = [&changes.moved, &changes.added, &changes.removed].map(Vec::len);
    let nodes = if old.tree.taps().len() + new.tree.taps().len() > 0 {
        "Steiner points and taps"
    } else {
        "Steiner points"
    };
    lines.push(format!("{nodes}: {moved} moved, {added} added, {removed} removed"));
    if changes.keeps_topology() {
        lines.push("links: all kept".to_owned());
    } else {
        lines.push(old.links(["to take out", "old", "lies on a new link"], &works.removed));
        lines.push(new.to_build(works));
    }
    if !works.shifted.is_empty() {
        let count = words::count(works.shifted.len(), "link");
        let (before, after) =
            (old.length(works.shifted.iter().copied()), new.length(works.with(Status::Shifted)));
        lines.push(format!("to shift: {count}, length {before} before, {after} after"));
    }
    lines.join("\n")
}

/// The same for a new phase of a built network.
pub fn describe_phase(works: &Works, old: Side, new: Side) -> String {
    let mut lines = terminals(works, old, new);
    lines.extend(["to take out: nothing".to_owned(), new.to_build(works)]);
    lines.join("\n")
}

/// The built lines that serve nothing, if there are any.
pub fn spare(tree: Layout, sites: &Sites) -> Option<String> {
    tree.ground().filter(|ground| ground.existing.iter().any(|asset| asset.is_built))?;
    let spare: Vec<Stretch> = Stretch::all_of(tree).into_iter().filter(|it| it.is_spare).collect();
    let length = words::amount(spare.iter().map(Stretch::length).sum(), sites);
    let heading = format!(
        "spare, since no site needs them: {}, length {length}",
        words::count(spare.len(), "built link")
    );
    let line = |it: &Stretch| format!("{}: {}", it.asset.name, words::amount(it.length(), sites));
    (!spare.is_empty()).then(|| words::list(&heading, spare.iter().map(line), IN_TABLES))
}
