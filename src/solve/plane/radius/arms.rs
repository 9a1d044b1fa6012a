//! The components that a shortest tree can have while any one site stands elsewhere within its reach.
//!
//! Those without the moving site come from the exact generator, whose tests then allow for every reach. Those with it
//! are the generator's branches, with the open edge ending at that site.

use super::contest::Contest;
use super::design::{Design, renumbered};
use super::form::{Complex, Fence, complex, modulus};
use super::full::{self, Full};
use crate::network::geometry::Vec2;
use crate::parallel;
use crate::solve::concatenation::{Edge, Hypergraph, Vertices, undominated};
use crate::solve::cones::{EndBox, Headings, SLACK, quarter_turn};
use crate::solve::control::Budget;
use crate::solve::plane::branch::{Branch, Shape};
use crate::solve::plane::extent::Extent;
use crate::solve::plane::generate::Generator;
use crate::solve::plane::sites::Sites;

/// A branch whose open edge ends at the moving site. Positions are shifts of that site.
pub(super) struct Arm {
    /// The component that it makes.
    pub shape: Shape,
    /// Its other sites.
    pub sites: Vertices,
    /// Its equilateral point.
    pub focus: Complex,
    /// The site must be in its cone, and beyond its Steiner arc.
    pub fences: Vec<Fence>,
}

pub(super) struct Parts {
    /// A spanning tree, shortest edge first, with each edge as long as it can become.
    pub tree: Vec<Edge>,
    /// The design's [pool](Design::pool) of components, where nothing has moved.
    pub pool: Vec<Full>,
    /// The members of the pool, and the arms, at each site.
    pub at: Vec<Vec<usize>>,
    pub arms: Vec<Vec<Arm>>,
    /// What generation took.
    pub work: usize,
}

impl Parts {
    /// `None` if the work or the time does not suffice.
    pub fn generate(
        design: &Design,
        reaches: &[f64],
        work: usize,
        budget: &Budget,
    ) -> Option<Self> {
        let sites = Sites::loose(design.points(), Extent::All, reaches);
        let members: Vec<u32> = (0..sites.points.len() as u32).collect();
        let mut generator = Generator::new(&sites, &members);
        generator.complete(work, &budget.silent()).then_some(())?;

        let input = |site: u32| sites.inputs[site as usize];
        let arms_at = |&site: &u32| {
            let around = EndBox::around(sites.point(site), Headings::ALL).padded(sites.reach(site));
            let branches = generator.ending_in(&around).into_iter();
            (input(site), branches.filter_map(|it| Arm::new(&sites, it, site)).collect())
        };
        let mut arms: Vec<(u32, Vec<Arm>)> = parallel::map(&members, arms_at);
        arms.sort_unstable_by_key(|it| it.0);
        let arms: Vec<Vec<Arm>> = arms.into_iter().map(|it| it.1).collect();

        let hyperedges = generator.candidates.iter().map(|it| it.hyperedge.clone()).collect();
        let is_kept = undominated(&Hypergraph { tree: sites.tree.clone(), hyperedges }, 0.0);
        let kept = generator.candidates.iter().zip(is_kept).filter(|it| it.1);
        let edges =
            arms.iter().flatten().map(|arm| &arm.shape).filter(|it| it.len() == 2 && it[0] < it[1]);
        let shapes = kept.map(|it| renumbered(&it.0.shape, input)).chain(edges.cloned());
        let pool = design.pool(shapes.map(|shape| Full::new(shape, design.points())));
        let tree = sites.tree.iter().map(|it| Edge { ends: it.ends.map(input), ..*it }).collect();
        Some(Self {
            at: full::by_site(pool.iter()).into_values().collect(),
            tree,
            pool,
            arms,
            work: generator.work,
        })
    }
}

impl Arm {
    fn new(sites: &Sites, branch: &Branch, site: u32) -> Option<Self> {
        let (focus, reach) = (-branch.toward(sites, site), sites.reach(site));
        let to_site = |&other: &u32| sites.bottleneck(site.min(other), site.max(other));
        (!branch.sites.contains(&site)).then_some(())?;
        let bottleneck = branch.sites.iter().map(to_site).fold(f64::INFINITY, f64::min);
        let most = (branch.best_cost + bottleneck) * (1.0 + SLACK);
        let mut fences = vec![disc(focus, most, -1.0)];
        if let Some([first, last]) = branch.cone {
            let side = |normal: Vec2| Fence {
                value: -normal.dot(&focus),
                gradient: complex(normal),
                curvature: 0.0,
            };
            let arc = disc(focus + branch.diameter / 2.0, branch.diameter.norm() / 2.0, 1.0);
            fences.extend([side(quarter_turn(first)), side(-quarter_turn(last)), arc]);
            // The cone's tip is on the circle too. The Steiner arc starts three quarters of the way across.
            let ahead = side(branch.diameter);
            fences
                .push(Fence { value: ahead.value - 0.7 * branch.diameter.norm_squared(), ..ahead });
        }
        let focus = complex(focus);
        let is_near = modulus(focus) - reach <= most
            && fences.iter().all(|it| it.admits(Complex::ZERO, reach));
        // This is the upper-bound test: the branch's best tree and an edge from one of its sites may be shorter.
        let is_worthwhile = |&other: &u32| {
            let (other, slack) = (complex(sites.point(other) - sites.point(site)), SLACK * most);
            let bypass = Contest::new(&[other], &[focus], &fences, slack);
            bypass.may_win(-branch.best_cost - 4.0 * slack, reach.max(slack))
        };
        let input = |site: u32| sites.inputs[site as usize];
        (is_near && (branch.cone.is_none() || branch.sites.iter().all(is_worthwhile))).then(|| {
            Self {
                shape: renumbered(&[&branch.shape[..], &[site]].concat(), input),
                sites: branch.sites.iter().map(|&it| input(it)).collect(),
                focus,
                fences,
            }
        })
    }
}

/// The outside of a circle if `side` is 1, and the inside if it is −1.
fn disc(centre: Vec2, radius: f64, side: f64) -> Fence {
    let value = (centre.norm() - radius) * (centre.norm() + radius);
    Fence { value: side * value, gradient: complex(centre) * (-2.0 * side), curvature: side }
}
