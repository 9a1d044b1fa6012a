//! Fitting an old tree to moved terminals and a new ground, with each link still joining what it did.

use super::anchors::Anchors;
use super::assemble::{assemble, dragged};
use super::locale::Locale;
use super::piecewise::relaxed;
use super::tapping::Tapping;
use super::{Budget, on_enough_ground};
use crate::ground::{Change, RoutedTree};
use crate::{Result, parallel};

/// The cheapest form of the old tree that relaxing finds. Its links catch on corners and come off them, and its taps
/// slide. A link may be left in solid ground, if that has come to lie across it.
pub(crate) fn refitted(change: &Change) -> Result<RoutedTree> {
    let (terminals, budget) = (change.moved, &Budget::default());
    let same: Vec<Option<usize>> = (0..terminals.len()).map(Some).collect();
    on_enough_ground(terminals, change.after, 1.0, budget, |locale| {
        let (Locale { map, ground, .. }, local) = (&*locale, locale.local(terminals));
        let anchors = Anchors::new(&local, ground, map)?;
        let tapping = Tapping::of(map, anchors.network);
        let sketches = dragged(&locale.local_tree(change.tree)?, &same, &anchors, map);
        let fitted = parallel::map(&sketches, |sketch| {
            let relax = |sketch| relaxed(sketch, map, budget);
            let start = relax(sketch.clone());
            if let Some(tapping) = &tapping { tapping.slid(start, relax) } else { start }
        });
        let tree = assemble(&local, &anchors, map, fitted.iter().map(|it| &it.sketch))?;
        let tree = locale.restored(&tree, terminals)?;
        Ok(locale.suffices_for_tree(&tree, 0.0).then_some(tree))
    })
}
