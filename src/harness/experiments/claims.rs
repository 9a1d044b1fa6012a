//! The paper's claims, one row each.

use nalgebra::{DMatrix, DVector};

use crate::adapt::dense;
use crate::harness::Findings;
use crate::harness::paper::{RECTANGLE_MOVE, RECTANGLE_STEPS, rectangle, shortest, triangle};
use crate::harness::series::Series;
use crate::harness::table::fixed;
use crate::{Adapter, Error, Point, Result, Tree, truth};

struct Claims<'a> {
    findings: &'a mut Findings,
    source: &'static str,
}

pub(in crate::harness) fn run<A: Adapter<2>>(
    method: &impl Fn(usize) -> A,
    networks: &[(&str, Tree<2>)],
    limits: &[Series],
) -> Result<Findings> {
    let mut findings = Findings::default();
    let adapt = |tree: &Tree<2>, moved: &[Point<2>], steps: usize| {
        Ok(method(steps).adapt(tree, moved)?.tree)
    };
    let mut claims = Claims { findings: &mut findings, source: "" };
    claims.three_terminals(&adapt)?;
    claims.four_terminals(&adapt)?;
    claims.invertibility(networks)?;
    claims.changes_of_topology(&adapt, limits)?;
    Ok(findings)
}

type Adapt<'a> = &'a dyn Fn(&Tree<2>, &[Point<2>], usize) -> Result<Tree<2>>;

impl Claims<'_> {
    fn three_terminals(&mut self, adapt: Adapt) -> Result<()> {
        let tree = shortest(&triangle(0.0))?;
        let by_rows = |matrix: DMatrix<f64>| matrix.transpose().as_slice().to_vec();
        let estimate = |m: f64, steps: usize| -> Result<Point<2>> {
            Ok(leftmost(&adapt(&tree, &triangle(m), steps)?))
        };
        let exact = |m: f64| -> Result<Point<2>> { Ok(leftmost(&shortest(&triangle(m))?)) };
        let (start, small) = (leftmost(&tree), estimate(0.1, 1)?);

        self.source = "Example 1";
        self.numbers("Steiner point", "0.211 0.211", &start);
        self.numbers("Hessian", "2.898 -1.061; -1.061 2.898", &by_rows(dense::hessian(&tree)?));
        self.numbers(
            "mixed partials",
            "-1.673 1.673 -0.082 -0.306 -1.143 -0.306; 1.673 -1.673 -0.306 -1.143 -0.306 -0.082",
            &by_rows(dense::mixed_partials(&tree)?),
        );
        self.numbers(
            "X",
            "0.423 -0.423 0.077 0.289 0.500 0.134; -0.423 0.423 0.134 0.500 0.289 0.077",
            &by_rows(dense::sensitivity(&tree)?),
        );
        self.numbers(
            "δs for a move of 0.1",
            "0.0423 -0.0423",
            &[small[0] - start[0], small[1] - start[1]],
        );
        self.numbers("estimate after it", "0.254 0.169", &small);
        self.numbers("exact point after it", "0.257 0.169", &exact(0.1)?);

        self.source = "Example 2";
        self.numbers("exact point after a move of 0.4", "0.437 0.052", &exact(0.4)?);
        self.numbers("estimate in one step", "0.380 0.042", &estimate(0.4, 1)?);
        self.numbers("estimate in ten steps", "0.433 0.050", &estimate(0.4, 10)?);
        Ok(())
    }

    fn four_terminals(&mut self, adapt: Adapt) -> Result<()> {
        self.source = "Example 3 (reconstructed)";
        let tree = shortest(&rectangle(0.0, 0.0))?;
        let one_side = rectangle(RECTANGLE_MOVE, 0.0);
        self.numbers(
            "exact point, left side moved",
            "-0.11132487 0.5",
            &leftmost(&shortest(&one_side)?),
        );
        let [x, y] = leftmost(&adapt(&tree, &one_side, RECTANGLE_STEPS)?);
        let exact = leftmost(&truth::melzak(&tree, &one_side)?.tree);
        self.row(
            ["estimate in five steps", "-0.11132486 0.5", &format!("{} {}", fixed(x, 10), fixed(y, 1))],
            "differs in the last digit: first order is exact for this move, so the estimate is the exact point",
            (x + 0.111_324_86).abs() < 1e-8 && (x - exact[0]).hypot(y - exact[1]) < 1e-12,
        );

        let both_sides = rectangle(RECTANGLE_MOVE, RECTANGLE_MOVE);
        let (kept, optimum) = (adapt(&tree, &both_sides, RECTANGLE_STEPS)?, shortest(&both_sides)?);
        let vertical = matches!(optimum.steiner(), [a, b] if (a[0] - b[0]).abs() < 1e-9);
        let lengths =
            format!("kept {}, shortest {}", fixed(kept.length(), 6), fixed(optimum.length(), 6));
        self.row(
            [
                "both sides moved",
                "the shortest tree turns vertical, and the method misses it",
                &lengths,
            ],
            "holds",
            vertical && kept.meets_conditions() && kept.length() > optimum.length() + 1e-6,
        );
        Ok(())
    }

    fn invertibility(&mut self, networks: &[(&str, Tree<2>)]) -> Result<()> {
        self.source = "Invertibility theorem";
        let (mut smallest, mut trees) = (f64::INFINITY, 0);
        for (_, tree) in networks.iter().filter(|(_, tree)| !tree.steiner().is_empty()) {
            match dense::hessian(tree) {
                Ok(hessian) => {
                    smallest =
                        smallest.min(hessian.symmetric_eigenvalues().min() * tree.typical_edge())
                }
                // H does not exist at an edge of length zero.
                Err(Error::SingularHessian) => continue,
                Err(other) => return Err(other),
            }
            trees += 1;
        }
        let computed =
            format!("smallest eigenvalue × typical edge over {trees} trees: {smallest:.2e}");
        self.row(
            ["H is invertible", "for every shortest tree", &computed],
            "holds",
            smallest > 1e-9,
        );

        let tree = shortest(&rectangle(0.0, 0.0))?;
        let coupling = dense::hessian(&tree)?.view((0, 2), (2, 2)).into_owned();
        let along =
            DVector::from_fn(2, |axis, _| tree.steiner()[0][axis] - tree.steiner()[1][axis])
                .normalize();
        let (rank, image) = (coupling.rank(1e-12), (&coupling * along).norm());
        self.row(
            [
                "a step of the proof",
                "A₁₂(a₁ − a₂) = 0 implies a₁ = a₂",
                &format!(
                    "A₁₂ has rank {rank}, and sends the unit vector along the edge to {}",
                    fixed(image, 12)
                ),
            ],
            "does not hold; the theorem stands, by elimination from the leaves inward",
            rank == 1 && image < 1e-12,
        );
        Ok(())
    }

    fn changes_of_topology(&mut self, adapt: Adapt, limits: &[Series]) -> Result<()> {
        self.source = "Problem statement";
        let labelled =
            |label: &'static str| limits.iter().filter(move |series| series.label == label);
        for (path, condition) in labelled("‖X‖₂").zip(labelled("cond(H)")) {
            let (x_norm, condition) = (path.largest(), condition.largest());
            self.row(
                [
                    &format!("X on the way to a {}", path.subject),
                    "its entries will likely diverge",
                    &format!("‖X‖₂ ≤ {} while cond(H) reaches {condition:.1e}", fixed(x_norm, 3)),
                ],
                "does not hold: X is no alarm",
                x_norm < 2.0 * path.points[0].1,
            );
        }
        let (tree, past) = (shortest(&triangle(0.0))?, triangle(0.7));
        let optimum = shortest(&past)?.length();
        let lengths =
            [10, 100, 1000].map(|steps| adapt(&tree, &past, steps).map(|tree| tree.length()));
        let lengths = lengths.into_iter().collect::<Result<Vec<f64>>>()?;
        let listed: Vec<String> = lengths.iter().map(|&length| fixed(length, 3)).collect();
        self.row(
            [
                "a large move (0.7, past the collapse)",
                "can be broken into small steps",
                &format!(
                    "length {} at 10, 100, 1000 steps; shortest {}",
                    listed.join(", "),
                    fixed(optimum, 6)
                ),
            ],
            "does not hold past a collapse: more steps do not help",
            lengths.iter().all(|&length| length > 1.01 * optimum),
        );
        Ok(())
    }

    /// Rounds each computed number to the digits that the paper prints, and compares the text.
    fn numbers(&mut self, claim: &str, printed: &str, values: &[f64]) {
        let as_printed = |(word, &value): (&str, &f64)| {
            let number = word.trim_end_matches(';');
            fixed(value, number.split_once('.').map_or(0, |(_, decimals)| decimals.len()))
                + &word[number.len()..]
        };
        let computed = printed.split(' ').zip(values).map(as_printed).collect::<Vec<_>>().join(" ");
        self.row([claim, printed, &computed], "reproduced", computed == printed);
    }

    fn row(&mut self, cells: [&str; 3], finding: &str, borne_out: bool) {
        self.findings.add_claim(self.source, cells, finding, borne_out);
    }
}

/// Not a number if there is no Steiner point, which then fails its claim.
fn leftmost(tree: &Tree<2>) -> Point<2> {
    tree.steiner().iter().copied().min_by(|a, b| a[0].total_cmp(&b[0])).unwrap_or([f64::NAN; 2])
}
