//! Seeded samples, and estimates from them, each with its 95% confidence interval.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::network::geometry::Vector;
use crate::sorting::Sort;

/// The normal quantile for 95% on two sides.
const Z: f64 = 1.959_963_984_540_054;

/// A figure from samples, with its 95% confidence interval.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// What the samples gave.
    pub value: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end of the interval.
    pub high: f64,
}

/// The median and the worst of some samples.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Spread {
    pub median: f64,
    pub worst: f64,
}

impl Spread {
    pub fn of(samples: impl IntoIterator<Item = f64>) -> Option<Self> {
        let samples: Vec<f64> = samples.into_iter().collect();
        let worst = samples.iter().copied().reduce(f64::max)?;
        Some(Self { median: median(samples)?.value, worst })
    }
}

/// Each sample has a stream of its own, so the order in which threads take them does not matter.
pub(crate) fn random_stream(seed: u64, sample: usize) -> ChaCha8Rng {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    random.set_stream(sample as u64);
    random
}

pub(crate) fn gaussian<const D: usize>(random: &mut ChaCha8Rng) -> Vector<D> {
    Vector::from_fn(|_, _| random.sample(StandardNormal))
}

/// The mean of losses that are often zero. The usual interval would miss a loss too rare to have been drawn, so its upper end
/// allows for z² more samples at the `largest` loss, as Wilson's interval does for a share of none.
pub(crate) fn mean_loss(losses: &[f64], largest: f64) -> Option<Estimate> {
    let n = losses.len() as f64;
    let value = losses.iter().sum::<f64>() / n;
    let squares: f64 = losses.iter().map(|loss| (loss - value).powi(2)).sum();
    let radius = Z * (squares / (n - 1.0).max(1.0) / n).sqrt();
    let high = value + libm::hypot(radius, largest * Z * Z / (n + Z * Z));
    (n > 0.0).then_some(Estimate { value, low: (value - radius).max(0.0), high })
}

/// A share of successes, with Wilson's interval.
pub(crate) fn share(successes: usize, trials: usize) -> Option<Estimate> {
    let (k, n) = (successes as f64, trials as f64);
    let centre = (k + Z * Z / 2.0) / (n + Z * Z);
    let radius = Z * (k * (n - k) / n + Z * Z / 4.0).sqrt() / (n + Z * Z);
    let [low, high] = [centre - radius, centre + radius].map(|it| it.clamp(0.0, 1.0));
    (trials > 0).then(|| Estimate { value: k / n, low, high })
}

/// The median. Its interval lies between two of the samples, and assumes no distribution. With fewer than six
/// samples it is their whole range, which holds the median less often than 95 times in 100.
pub(crate) fn median(mut samples: Vec<f64>) -> Option<Estimate> {
    samples.sort_by_number(|&it| it);
    let last = samples.len().checked_sub(1)?;
    let n = samples.len() as f64;
    let outside = ((n - 1.0 - Z * n.sqrt()) / 2.0).max(0.0) as usize;
    let value = samples[last / 2].midpoint(samples[last.div_ceil(2)]);
    Some(Estimate { value, low: samples[outside], high: samples[last - outside] })
}

/// The least-squares slope of log y against log x. Its interval takes the errors as normal, so it needs many points.
pub(crate) fn power_law(points: &[(f64, f64)]) -> Option<Estimate> {
    let logs: Vec<[f64; 2]> = points.iter().map(|&(x, y)| [x, y].map(libm::log)).collect();
    let n = logs.len() as f64;
    let mean = [0, 1].map(|axis| logs.iter().map(|it| it[axis]).sum::<f64>() / n);
    let moment = |a: usize, b: usize| -> f64 {
        logs.iter().map(|it| (it[a] - mean[a]) * (it[b] - mean[b])).sum()
    };
    let value = moment(0, 1) / moment(0, 0);
    let residual = (moment(1, 1) - value * moment(0, 1)).max(0.0) / (n - 2.0).max(1.0);
    let radius = Z * (residual / moment(0, 0)).sqrt();
    (moment(0, 0) > 0.0).then_some(Estimate { value, low: value - radius, high: value + radius })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wilsons_interval_solves_the_score_equation() {
        let Estimate { low, high, .. } = share(27, 32).unwrap();
        for p in [low, high] {
            let score = (27.0 / 32.0 - p).abs() / (p * (1.0 - p) / 32.0).sqrt();
            assert!((score - Z).abs() < 1e-12);
        }
        assert_eq!(share(0, 0), None);
    }

    #[test]
    fn the_interval_of_a_median_covers_it_95_times_in_100() {
        for n in 6..200_u32 {
            let outside = median((0..n).map(f64::from).collect()).unwrap().low as u32;
            let choose =
                |k: u32| (0..k).map(|i| f64::from(n - i) / f64::from(i + 1)).product::<f64>();
            let missed = 2.0 * (0..=outside).map(choose).sum::<f64>() / 2_f64.powi(n as i32);
            assert!(missed <= 0.05, "{n}: {missed}");
        }
    }

    #[test]
    fn the_interval_of_a_rare_loss_covers_its_mean() {
        // A standard normal passes 2 with a chance of 2.3%, and does so by 0.00849 on average over all draws.
        let covers = |&trial: &usize| {
            let mut random = random_stream(1, trial);
            let losses: Vec<f64> =
                (0..400).map(|_| (gaussian::<1>(&mut random).x - 2.0).max(0.0)).collect();
            let Estimate { low, high, .. } =
                mean_loss(&losses, losses.iter().copied().fold(0.0, f64::max)).unwrap();
            (low..high).contains(&0.008_490_7)
        };
        assert!((0..1000).filter(covers).count() >= 950);
    }

    #[test]
    fn a_power_law_is_recovered() {
        let points: Vec<_> = [1.0, 2.0, 5.0_f64].map(|x| (x, 3.0 * x.powi(-2))).into();
        assert!((power_law(&points).unwrap().value + 2.0).abs() < 1e-12);
        assert_eq!(power_law(&points[..1]), None);
    }
}
