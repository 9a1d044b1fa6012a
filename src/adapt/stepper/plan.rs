//! Packing full components of one shape into vector lanes.

use crate::lanes::WIDE;
use crate::network::{Junction, Topology};

/// Larger components are too varied to find company.
const LARGEST_PACKED: usize = 6;
/// Fewer components than this run faster one by one than with idle lanes.
const FEWEST_PACKED: usize = 3;
/// The old and new positions of so many terminals fit in a second-level cache.
const BLOCK: usize = 1 << 14;

/// One junction of each of `N` components, in elimination order. Children that are Steiner points
/// come first. A terminal is given by its entry in [`Plan::places`], and a Steiner point by its
/// place among the Steiner points.
#[derive(Debug, Clone, Copy)]
pub(super) struct Slot<const N: usize> {
    pub nodes: [u32; N],
    pub children: [[u32; N]; 2],
    pub parents: [u32; N],
    /// How many of the children are Steiner points.
    pub inner: u8,
    /// Whether the parent is the terminal that the component hangs from.
    pub is_top: bool,
}

impl<const N: usize> Slot<N> {
    fn all_nodes(&mut self) -> impl Iterator<Item = &mut u32> {
        self.nodes.iter_mut().chain(self.children.as_flattened_mut()).chain(&mut self.parents)
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Plan {
    pub packed: Vec<Slot<WIDE>>,
    pub single: Vec<Slot<1>>,
    /// By terminal: where the sweeps keep it. See [`Plan::place_terminals`].
    pub places: Vec<u32>,
}

impl Plan {
    /// Packs are filled as the components come, so that a large tree is still swept in order.
    pub fn new(topology: &Topology) -> Self {
        let (mut plan, first_steiner) = (Self::default(), topology.terminal_count);
        let mut waiting: Vec<(u32, Vec<&[Junction]>)> = Vec::new();
        for component in topology.components() {
            if component.len() > LARGEST_PACKED {
                pack(&[component], first_steiner, &mut plan.single);
                continue;
            }
            let shape = component.iter().fold(0, |shape, junction| {
                4 * shape + 1 + u32::from(inner(junction, first_steiner))
            });
            let queue =
                waiting.iter().position(|&(known, _)| known == shape).unwrap_or_else(|| {
                    waiting.push((shape, Vec::with_capacity(WIDE)));
                    waiting.len() - 1
                });
            let queue = &mut waiting[queue].1;
            queue.push(component);
            if queue.len() == WIDE {
                pack(queue, first_steiner, &mut plan.packed);
                queue.clear();
            }
        }
        for (_, rest) in waiting {
            match rest.len() {
                FEWEST_PACKED.. => pack(&rest, first_steiner, &mut plan.packed),
                _ => rest
                    .chunks(1)
                    .for_each(|component| pack(component, first_steiner, &mut plan.single)),
            }
        }
        plan.single.shrink_to_fit();
        plan.place_terminals(first_steiner);
        plan
    }

    /// Terminals come in any order, and on a large tree reading them so misses the cache every time.
    /// So they are dealt into blocks by when the sweeps need them, keeping their order within each. The
    /// dealing reads in order and writes a few streams, and the sweeps then jump only within a block.
    fn place_terminals(&mut self, terminal_count: usize) {
        let unused = (terminal_count / BLOCK + 1) as u32;
        let (mut blocks, mut used) = (vec![unused; terminal_count], 0);
        self.all_nodes().for_each(|&mut node| {
            if let Some(block) = blocks.get_mut(node as usize).filter(|block| **block == unused) {
                (*block, used) = ((used / BLOCK) as u32, used + 1);
            }
        });
        let mut next_places: Vec<usize> =
            (0..unused as usize).map(|block| block * BLOCK).chain([used]).collect();
        let place = |block: u32| {
            next_places[block as usize] += 1;
            next_places[block as usize] as u32 - 1
        };
        let places: Vec<u32> = blocks.into_iter().map(place).collect();
        self.all_nodes().for_each(|node| {
            *node =
                places.get(*node as usize).copied().unwrap_or_else(|| *node - terminal_count as u32)
        });
        self.places = places;
    }

    fn all_nodes(&mut self) -> impl Iterator<Item = &mut u32> {
        self.packed
            .iter_mut()
            .flat_map(Slot::all_nodes)
            .chain(self.single.iter_mut().flat_map(Slot::all_nodes))
    }
}

fn inner(junction: &Junction, first_steiner: usize) -> u8 {
    junction.children.iter().map(|&child| u8::from(child >= first_steiner)).sum()
}

/// Spare lanes repeat the last component.
fn pack<const N: usize>(
    components: &[&[Junction]],
    first_steiner: usize,
    slots: &mut Vec<Slot<N>>,
) {
    let size = components[0].len();
    slots.extend((0..size).map(|index| {
        let junctions: [Junction; N] =
            std::array::from_fn(|lane| components[lane.min(components.len() - 1)][index]);
        let child = |side: usize| {
            junctions.map(|j| j.children[side ^ usize::from(j.children[0] < first_steiner)] as u32)
        };
        Slot {
            nodes: junctions.map(|junction| junction.node as u32),
            children: [child(0), child(1)],
            parents: junctions.map(|junction| junction.parent as u32),
            inner: inner(&junctions[0], first_steiner),
            is_top: index + 1 == size,
        }
    }));
}
