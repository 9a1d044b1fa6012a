//! The layers of a picture that show how a tree differs from the one before.

use super::canvas::{DEEP_BLUE, GREY, INK, Marker, PALETTE, Pen, SEA_GREEN, VERMILION};
use super::drawn::Drawn;
use super::scene::Layer;
use crate::network::geometry::distance;
use crate::works::{Status, Works};

pub(super) struct Comparison<'a> {
    pub old: &'a Drawn<'a>,
    pub new: &'a Drawn<'a>,
    pub works: &'a Works,
    /// A shift of up to this is none.
    pub tolerance: f64,
}

impl Comparison<'_> {
    /// The links of both trees by what becomes of them, and the moves of the terminals.
    pub fn underneath(
        &self,
        (width, radius): (u32, i32),
        amount: impl Fn(f64) -> String,
    ) -> [Layer; 7] {
        let &Self { old, new, works, tolerance } = self;
        let moves = old
            .tree
            .terminals()
            .filter_map(|terminal| Some((terminal, works.changes.successors[terminal]?)))
            .filter(|&(terminal, heir)| {
                distance(old.tree.node(terminal), new.tree.node(heir)) > tolerance
            });
        let paths =
            moves.clone().flat_map(|(terminal, heir)| old.way(terminal, new, heir)).collect();
        let dashed = |pen: Pen| Pen { dashed: true, ..pen };
        let label = |name: &'static str| {
            let amount = &amount;
            move |length: f64| format!("{name}: {}", amount(length))
        };
        let removed = works.removed.iter().map(|it| it.0);
        [
            old.links(works.shifted.iter().copied(), Pen::line(GREY, 1), |_| {
                "before its shift".to_owned()
            }),
            old.links(removed, dashed(Pen::line(VERMILION, width)), label("to take out")),
            new.links(works.with(Status::Kept), Pen::line(DEEP_BLUE, width), label("kept")),
            new.links(works.with(Status::Shifted), Pen::line(PALETTE[4], width), label("shifted")),
            new.links(works.with(Status::New), Pen::line(SEA_GREEN, width + 2), label("to build")),
            Layer { label: "move".to_owned(), pen: dashed(Pen::line(INK, 1)), paths },
            old.nodes(
                moves.map(|(terminal, _)| terminal),
                Pen::marks(GREY, Marker::Ring, radius),
                "site before",
            ),
        ]
    }

    pub fn on_top(&self, radius: i32) -> [Layer; 4] {
        let (old, new, changes) = (self.old, self.new, &self.works.changes);
        [
            old.nodes(
                changes.removed.iter().copied(),
                Pen::marks(VERMILION, Marker::Cross, radius + 1),
                "junction removed",
            ),
            new.nodes(
                changes.added.iter().copied().filter(|&node| !new.tree.topology.is_tap(node)),
                Pen::marks(SEA_GREEN, Marker::Ring, radius + 3),
                "junction added",
            ),
            old.nodes(
                changes.terminals_removed.iter().copied(),
                Pen::marks(VERMILION, Marker::Disc, radius + 2),
                "site removed",
            ),
            new.nodes(
                changes.terminals_added.iter().copied(),
                Pen::marks(SEA_GREEN, Marker::Disc, radius + 2),
                "site added",
            ),
        ]
    }
}
