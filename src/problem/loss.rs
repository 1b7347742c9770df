//! The loss of each row, in an objective that is a sum.

use std::ops::Range;

use crate::message::Number;
use crate::numerics::smoothing;
use crate::status::Error;

/// What one row's value t adds to the objective. The last three are SciPy's, with `f_scale` = s.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Loss {
    /// t² / 2.
    Square,
    /// |t|.
    Abs,
    /// s max(t, 0) + (1 - s) max(-t, 0), for 0 <= s <= 1.
    Quantile(f64),
    /// t² / 2 up to |t| = s, and then s (|t| - s / 2).
    Huber(f64),
    /// s² (sqrt(1 + (t / s)²) - 1).
    SoftL1(f64),
    /// s² log(1 + (t / s)²) / 2.
    Cauchy(f64),
}

/// A loss as the maximum over `a <= y <= b` of `y t - q y² / 2` (Rockafellar, 1988).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Conjugate {
    pub a: f64,
    pub b: f64,
    pub q: f64,
}

impl Loss {
    pub(crate) fn value(self, t: f64) -> f64 {
        match self {
            Self::Square => 0.5 * t * t,
            Self::Abs => t.abs(),
            Self::Quantile(s) => (s * t).max((s - 1.0) * t),
            Self::Huber(s) if t.abs() <= s => 0.5 * t * t,
            Self::Huber(s) => s * (t.abs() - 0.5 * s),
            // This form does not cancel for a small t, nor overflow for a large one.
            Self::SoftL1(s) => t * (t / (1.0 + 1f64.hypot(t / s))),
            Self::Cauchy(s) => match (t / s).powi(2) {
                z if z < f64::EPSILON => 0.5 * t * t,
                z if z.is_finite() => 0.5 * s * (s * z.ln_1p()),
                // Otherwise the compiler takes log(s) ahead of a loop, whatever the loss.
                _ => s * s * (t.abs().ln() - std::hint::black_box(s).ln()),
            },
        }
    }

    /// The value with its kink rounded over |t| < mu, and its slope: a subgradient at mu = 0.
    pub(crate) fn smoothed(self, t: f64, mu: f64) -> (f64, f64) {
        match self {
            Self::Abs => smoothing::abs(t, mu),
            Self::Quantile(s) => {
                let ((above, rise), (below, fall)) =
                    (smoothing::plus(t, mu), smoothing::plus(-t, mu));
                (s * above + (1.0 - s) * below, s * rise - (1.0 - s) * fall)
            }
            _ => {
                let Conjugate { a, b, q } = self.conjugate(t);
                (self.value(t), (t / q).clamp(a, b))
            }
        }
    }

    pub(crate) fn has_kink(self) -> bool {
        matches!(self, Self::Abs | Self::Quantile(_))
    }

    /// The second derivative, with that of a kink spread evenly over |t| <= `width`.
    pub(crate) fn curvature(self, t: f64, width: f64) -> f64 {
        let Conjugate { a, b, q } = self.conjugate(t);
        match self {
            Self::Abs | Self::Quantile(_) if t.abs() <= width => (b - a) / (2.0 * width),
            Self::Abs | Self::Quantile(_) => 0.0,
            Self::Square | Self::Huber(_) => f64::from((a..=b).contains(&t)),
            Self::SoftL1(_) => q.powi(-3),
            Self::Cauchy(_) => (2.0 / q - 1.0) / q,
        }
    }

    /// Exact for the first four. The last two are the weighted square that touches them at t.
    pub(crate) fn conjugate(self, t: f64) -> Conjugate {
        let square = |q: f64| Conjugate { a: f64::NEG_INFINITY, b: f64::INFINITY, q };
        match self {
            Self::Square => square(1.0),
            Self::Abs => Conjugate { a: -1.0, b: 1.0, q: 0.0 },
            Self::Quantile(s) => Conjugate { a: s - 1.0, b: s, q: 0.0 },
            Self::Huber(s) => Conjugate { a: -s, b: s, q: 1.0 },
            Self::SoftL1(s) => square(1f64.hypot(t / s).min(f64::MAX)),
            Self::Cauchy(s) => square((1.0 + (t / s).powi(2)).min(f64::MAX)),
        }
    }

    pub(super) fn check(self) -> Result<(), Error> {
        let (s, rule) = match self {
            Self::Quantile(s) if !(0.0..=1.0).contains(&s) => {
                (s, "a quantile lies in [0, 1], such as 0.5 for the median")
            }
            Self::Huber(s) | Self::SoftL1(s) | Self::Cauchy(s) if !(s > 0.0 && s.is_finite()) => {
                (s, "give a positive finite number: the size of residual at which outliers begin")
            }
            _ => return Ok(()),
        };
        Err(Error::argument(format!("the loss's parameter is {}; {rule}", Number(s))))
    }
}

/// A loss for each row, held as runs of equal ones.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Losses {
    /// The row after each run, ascending, and its loss. Neighbours differ.
    runs: Vec<(usize, Loss)>,
}

impl Losses {
    pub fn uniform(rows: usize, loss: Loss) -> Self {
        Self { runs: vec![(rows, loss)] }
    }

    /// The loss of every row, if they share one.
    pub fn common(&self) -> Option<Loss> {
        (self.runs.len() == 1).then(|| self.runs[0].1)
    }

    pub fn runs(&self) -> impl Iterator<Item = (Range<usize>, Loss)> {
        let starts = std::iter::once(0).chain(self.runs.iter().map(|&(end, _)| end));
        starts.zip(&self.runs).map(|(start, &(end, loss))| (start..end, loss))
    }

    /// Each row's loss in turn.
    pub fn each(&self) -> impl Iterator<Item = Loss> {
        self.runs().flat_map(|(rows, loss)| rows.map(move |_| loss))
    }

    /// `rows` is not empty. Setting rows in ascending order takes constant time each.
    pub(super) fn set(&mut self, rows: Range<usize>, loss: Loss) {
        let first = self.runs.partition_point(|&(end, _)| end < rows.start);
        let after = self.runs.partition_point(|&(end, _)| end <= rows.end);
        let before = (rows.start > 0).then(|| (rows.start, self.runs[first].1));
        let count = usize::from(before.is_some()) + 1;
        self.runs.splice(first..after, before.into_iter().chain([(rows.end, loss)]));
        for k in (first..first + count).rev() {
            if self.runs.get(k + 1).is_some_and(|next| next.1 == self.runs[k].1) {
                self.runs.remove(k);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::random::Random;

    const ALL: [Loss; 6] = [
        Loss::Square,
        Loss::Abs,
        Loss::Quantile(0.2),
        Loss::Huber(0.7),
        Loss::SoftL1(0.7),
        Loss::Cauchy(0.7),
    ];

    #[test]
    fn a_later_loss_wins_and_runs_stay_merged() {
        let mut random = Random::new(1);
        let mut below = |limit: usize| random.uniform(0.0, limit as f64) as usize;
        let (mut losses, mut plain) = (Losses::uniform(9, ALL[0]), [ALL[0]; 9]);
        for _ in 0..500 {
            let first = below(9);
            let (rows, loss) = (first..first + 1 + below(9 - first), ALL[below(3)]);
            plain[rows.clone()].fill(loss);
            losses.set(rows, loss);
            assert!(losses.each().eq(plain));
            assert_eq!(losses.runs().count(), plain.chunk_by(|a, b| a == b).count());
        }
    }

    #[test]
    fn each_slope_is_the_derivative_of_its_value() {
        for (loss, t) in ALL.into_iter().flat_map(|loss| [-3.0, -0.1, 0.4, 9.0].map(|t| (loss, t)))
        {
            let difference = (loss.value(t + 1e-6) - loss.value(t - 1e-6)) / 2e-6;
            assert!((loss.smoothed(t, 0.0).1 - difference).abs() < 1e-7, "{loss:?} at {t}");
        }
    }
}
