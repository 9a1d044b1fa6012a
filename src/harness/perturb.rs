//! Seeded moves of the terminals.

use std::fmt;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::network::geometry::{Matrix, between, shifted};
use crate::statistics::{gaussian, random_stream};
use crate::{Point, Tree};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Motion {
    /// Gaussian noise on every terminal.
    All,
    /// Gaussian noise on one terminal that has a Steiner point next to it.
    One,
    /// A Gaussian shift of the whole, and a turn by a Gaussian angle of σ radians.
    Rigid,
    /// The terminals stay, and only weights change.
    Weights,
}

impl fmt::Display for Motion {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::All => "all terminals",
            Self::One => "one terminal",
            Self::Rigid => "rigid",
            Self::Weights => "weights",
        })
    }
}

impl Motion {
    /// The moved terminals. A sample keeps its direction at every magnitude.
    pub(crate) fn apply<const D: usize>(
        self,
        tree: &Tree<D>,
        sigma: f64,
        seed: u64,
        sample: usize,
    ) -> Vec<Point<D>> {
        let mut random = random_stream(seed, sample);
        let size = sigma * tree.typical_edge();
        let mut moved = tree.terminals().to_vec();
        match self {
            Self::All => {
                for point in &mut moved {
                    *point = shifted(*point, gaussian(&mut random) * size);
                }
            }
            Self::One => {
                let around =
                    tree.topology().junctions.iter().flat_map(|junction| junction.neighbours());
                let mut choices: Vec<usize> = around.filter(|&node| node < moved.len()).collect();
                if choices.is_empty() {
                    choices.extend(0..moved.len());
                }
                let chosen = choices[random.random_range(0..choices.len() as u32) as usize];
                moved[chosen] = shifted(moved[chosen], gaussian(&mut random) * size);
            }
            Self::Weights => {}
            Self::Rigid => {
                let centre = moved[0];
                let shift = gaussian::<D>(&mut random) * size;
                let turn = rotation::<D>(&mut random, sigma);
                moved.iter_mut().for_each(|point| {
                    *point = shifted(centre, turn * between(centre, *point) + shift)
                });
            }
        }
        moved
    }
}

/// The Cayley transform of a skew matrix: an exact rotation that needs no trigonometry.
fn rotation<const D: usize>(random: &mut ChaCha8Rng, sigma: f64) -> Matrix<D> {
    let entry = |row, column| if row < column { random.sample(StandardNormal) } else { 0.0 };
    let upper = Matrix::<D>::from_fn(entry);
    let half = (upper - upper.transpose()) * (sigma / 2.0);
    let identity = Matrix::identity();
    (identity - half).try_inverse().map_or(identity, |inverse| inverse * (identity + half))
}
