//! Cutting a sketch at some of its bends, so that a part of it can be optimised alone. A *pin* is a bend that passes for a
//! terminal meanwhile.

use super::{Field, Link, Role, Sketch};

/// The numbers of pins start here, far above those of terminals.
const FIRST_PIN: u32 = 1 << 31;

impl Sketch {
    /// The same sketch, with a pin on each link where that is so many segments from a node.
    pub(super) fn pinned_beyond(&self, node: usize, segments: usize) -> Self {
        let (mut pinned, links_at, mut open) =
            (self.clone(), self.links_at(), vec![(node, usize::MAX, segments)]);
        while let Some((node, came_by, left)) = open.pop() {
            for &number in links_at[node].iter().filter(|&&link| link != came_by) {
                let Link { ends: [_, far], bends } = self.links[number].from(node);
                let Some(&at) = bends.get(left) else {
                    open.push((far, number, (left - bends.len()).saturating_sub(1)));
                    continue;
                };
                let pin = pinned.add_node(at, Role::Terminal(FIRST_PIN + number as u32));
                pinned.links[number] = Link { ends: [node, pin], bends: bends[..left].to_vec() };
                pinned.links.push(Link { ends: [pin, far], bends: bends[left + 1..].to_vec() });
            }
        }
        pinned
    }

    pub(super) fn unpinned(mut self, field: &Field) -> Self {
        let pins =
            self.nodes.iter_mut().filter(|node| matches!(node.role, Role::Terminal(FIRST_PIN..)));
        pins.for_each(|pin| pin.role = Role::Junction);
        self.tidy(field);
        self
    }
}
