//! Whether H stays invertible over a hill, and what the paper's formula does where a route splits round the summit.
//!
//! Three terminals meet at 120°, and one link runs straight over a Gaussian bump. By symmetry that tree is stationary.

use crate::adapt::Continuation;
use crate::adapt::terrain::{Dense, continuation, first_order};
use crate::ground::terrain::{Grid, Raster};
use crate::ground::{Ground, RoutedTree};
use crate::harness::Findings;
use crate::harness::parallel::in_parallel;
use crate::harness::series::Series;
use crate::harness::suite::{over, solved};
use crate::harness::table::{Cell, Table, fixed};
use crate::network::geometry::{Vec2, distance, turned_60};
use crate::solve::Method;
use crate::solve::control::Budget;
use crate::solve::terrain::Memory;
use crate::solve::terrain::continuum::Field;
use crate::truth::terrain::cost;
use crate::{FirstOrder, Point, Result, Tree};

/// The bump's standard deviation is the unit of length. The junction and one terminal lie this far to either side of it,
/// and the other two terminals this far from the junction.
const REACH: f64 = 4.0;
const CELL: f64 = 0.125;
const BENDS: u32 = 63;
/// The bump's heights in the charts go up to this in so many steps. At the last, the route has long split.
const HIGHEST: f64 = 2.0;
const STEPS: usize = 10;
/// The far terminal crosses the line of symmetry, from this far on one side to this far on the other.
const ASIDE: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
enum Bump {
    InWeights,
    InHeights,
}

impl Bump {
    fn name(self) -> &'static str {
        if self == Self::InWeights { "bump in the weights" } else { "bump in the heights" }
    }

    /// The direction of the link. Both are lines of symmetry of the grid. The first crosses its creases, and the second
    /// runs between two rows of centres.
    fn along(self) -> Vec2 {
        if self == Self::InWeights { Vec2::new(1.0, 1.0).normalize() } else { Vec2::x() }
    }

    fn ground(self, height: f64) -> Ground {
        let base = if self == Self::InWeights { 1.0 } else { 0.0 };
        let value = |at: Vec2| base + height * libm::exp(-at.norm_squared() / 2.0);
        let raster = Some(Raster::holding(Grid::sampling(
            [(4.0 * REACH / CELL) as usize; 2],
            Vec2::repeat(-2.0 * REACH),
            CELL,
            value,
        )));
        if self == Self::InWeights { over(raster, None) } else { over(None, raster) }
    }

    fn terminals(self, aside: f64) -> Vec<Point<2>> {
        let (along, fork) = (self.along() * REACH, |side: f64| {
            (-self.along() - turned_60(self.along(), side)) * REACH
        });
        vec![
            (along + Vec2::new(-along.y, along.x) * aside / REACH).into(),
            fork(1.0).into(),
            fork(-1.0).into(),
        ]
    }

    fn straight_over(self) -> Result<RoutedTree> {
        let tree = Tree::new(
            self.terminals(0.0),
            vec![(-self.along() * REACH).into()],
            vec![[0, 3], [1, 3], [2, 3]],
        )?;
        let bend = |step: u32| {
            (self.along() * REACH * (1.0 - 2.0 * (f64::from(step) - 0.3) / f64::from(BENDS + 1)))
                .into()
        };
        RoutedTree::new(tree, vec![(1..=BENDS).map(bend).collect(), Vec::new(), Vec::new()])
    }

    /// The smallest eigenvalue of H for the tree that runs straight over.
    fn stiffness(self, height: f64) -> Result<f64> {
        let (tree, field) =
            (self.straight_over()?, Field::new(&self.ground(height), &self.terminals(0.0))?);
        Ok(Dense::new(&tree, &field).matrices()?.1[0].symmetric_eigenvalues().min())
    }

    /// Whether that tree is a strict minimum on the smooth ground. A shift η across the link costs ∫ p η′² + r η², so
    /// Jacobi's equation is (p η′)′ = r η. The other two links hold the junction with a stiffness of 1/(2 `REACH`).
    fn is_smooth_minimum(self, height: f64) -> bool {
        let (mut shift, mut force, count) = (0.0, 1.0, 4000);
        let step = 2.0 * REACH / f64::from(count);
        for x in (0..count).map(|it| REACH - step * (f64::from(it) + 0.5)) {
            let bump = height * libm::exp(-x * x / 2.0);
            let stretch = libm::hypot(1.0, x * bump);
            let (p, r) = match self {
                Self::InWeights => (1.0 + bump, -bump),
                Self::InHeights => (1.0 / stretch, (x * x - 1.0) * bump * bump / stretch.powi(3)),
            };
            shift += step * force / p;
            force += step * r * shift;
            if shift < 0.0 {
                return false;
            }
        }
        force + shift / (2.0 * REACH) > 0.0
    }

    /// The share of its cost that the cheapest tree found saves.
    fn saving(self, height: f64) -> Result<f64> {
        let ground = self.ground(height);
        let [straight, best] = [self.straight_over()?, solved(&self.terminals(0.0), &ground)?]
            .map(|tree| cost(&tree, &ground));
        Ok((1.0 - best?.cost() / straight?.cost()).max(0.0))
    }

    /// After the far terminal crosses the line of symmetry: how far the junction is from the cheapest tree's, in
    /// lengths of that move, by first order, by the continuation and by `track`.
    fn errors_across(self) -> Result<[f64; 3]> {
        let (ground, [from, to]) =
            (self.ground(HIGHEST), [ASIDE, -ASIDE].map(|it| self.terminals(it)));
        let (tree, best, field) =
            (solved(&from, &ground)?, solved(&to, &ground)?, Field::new(&ground, &from)?);
        let found = [
            first_order(FirstOrder::default(), &tree, &to, &field)?.tree,
            continuation(Continuation::default(), &tree, &to, &field)?.tree,
            Memory::tracking(
                (&tree, &[]),
                &to,
                (&ground, false),
                Method::Auto,
                &Budget::default(),
            )?
            .tree()?,
        ];
        let apart = |tree: RoutedTree| {
            tree.tree()
                .steiner()
                .iter()
                .zip(best.tree().steiner())
                .map(|(&a, &b)| distance(a, b))
                .reduce(f64::max)
        };
        Ok(found.map(|tree| apart(tree).unwrap_or(f64::INFINITY) / (2.0 * ASIDE)))
    }
}

/// The height at which something stops holding, by bisection, if it does so in the charts.
fn limit(holds: impl Fn(f64) -> Result<bool>) -> Result<Option<f64>> {
    let (mut low, mut high) = (0.0, HIGHEST);
    while high - low > 1e-3 {
        let middle = f64::midpoint(low, high);
        *(if holds(middle)? { &mut low } else { &mut high }) = middle;
    }
    Ok((high < HIGHEST).then_some(high))
}

pub(in crate::harness) fn run() -> Result<Findings> {
    let mut findings = Findings::default();
    let columns = "ground smooth_ground_splits_at H_singular_at first_order_off_by_moves continuation_off_by_moves track_off_by_moves";
    let mut table = Table::new("summit", columns);
    for bump in [Bump::InWeights, Bump::InHeights] {
        let height = |step: usize| HIGHEST * step as f64 / STEPS as f64;
        let found = in_parallel(STEPS + 1, |step| {
            Ok([bump.stiffness(height(step))?, bump.saving(height(step))?])
        })?;
        for (index, (kind, factor)) in
            [("eigenvalue by bump", 1.0 / found[0][0]), ("saving by bump", 100.0)]
                .into_iter()
                .enumerate()
        {
            let points =
                found.iter().enumerate().map(|(step, it)| (height(step), factor * it[index]));
            findings.series.push(Series::new(kind, "", bump.name(), points));
        }
        let (smooth, singular) = (
            limit(|it| Ok(bump.is_smooth_minimum(it)))?,
            limit(|it| Ok(bump.stiffness(it)? > 0.0))?,
        );
        let errors @ [by_formula, _, tracked] = bump.errors_across()?;
        let cell = |height: Option<f64>| height.map_or(Cell::of("never"), |it| fixed(it, 2));
        table.push_with(
            &[&bump.name(), &cell(smooth), &cell(singular)],
            &errors.map(|it| fixed(it, 1)),
        );
        let source = format!("the invertibility theorem, with a {}", bump.name());
        let saving = found[STEPS][1];
        let (finding, computed, is_borne_out) = match bump {
            Bump::InWeights => (
                "does not carry over: H is singular where the route splits",
                format!(
                    "singular at a height of {}, and Jacobi's equation gives {}",
                    cell(singular),
                    cell(smooth)
                ),
                singular
                    .zip(smooth)
                    .is_some_and(|(found, expected)| (found / expected - 1.0).abs() <= 0.05),
            ),
            Bump::InHeights => (
                "holds on the raster, and gives no warning that the route has split",
                format!(
                    "positive definite up to a height of {HIGHEST}, where going round saves {}%",
                    fixed(100.0 * saving, 1)
                ),
                singular.is_none() && smooth.is_some() && saving > 1e-3,
            ),
        };
        findings.add_claim(
            &source,
            ["H is invertible", "in the plane", &computed],
            finding,
            is_borne_out,
        );
        let computed = format!(
            "off by {} times the move, and `track` by {}",
            fixed(by_formula, 1),
            fixed(tracked, 1)
        );
        let claim = [
            "the cheapest tree follows a small move, past the split",
            "if it keeps its topology",
            &computed,
        ];
        let source = format!("the first-order formula, with a {}", bump.name());
        findings.add_claim(
            &source,
            claim,
            "fails: the route jumps to the other side",
            by_formula > 2.0 && tracked < 0.2,
        );
    }
    findings.add_rows(table);
    Ok(findings)
}
