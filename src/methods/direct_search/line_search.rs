//! A line search that needs no derivatives beyond the slope at its start, and expects kinks.

use super::search::Search;
use crate::status::Interrupt;

/// The search looks for a drop between these fractions of the linear prediction. The upper one
/// stands in for Wolfe's curvature condition, which would need a gradient.
const DROP: (f64, f64) = (1e-4, 0.75);
/// A backtrack shortens the step by a factor in this range.
const BACKTRACK: (f64, f64) = (0.1, 0.5);
const MAX_TRIALS: usize = 20;
/// Overshoots a bound by this factor, so that clipping lands on it exactly.
const ONTO_BOUND: f64 = 1.0 + 1e-12;

/// An extrapolation lengthens the step by at most this factor.
const EXTRAPOLATION: f64 = 4.0;
/// An extrapolation by less than this factor is not worth an evaluation.
const NEARLY_THERE: f64 = 1.1;
/// A thorough search takes up to n more points and these, about the price of a gradient.
const SPARE_REFINEMENTS: usize = 4;
/// It goes on while it expects to gain this fraction of |f|.
const WORTHWHILE: f64 = 1e-2;

/// The line x + t `change`, for t > 0.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub change: &'a [f64],
    /// The derivative of f by t at 0, which is negative.
    pub slope: f64,
    /// Below this t, a step is lost in rounding or noise.
    pub shortest: f64,
    /// Whether to look for the least point, because the length of `change` is a mere guess.
    pub thorough: bool,
}

#[derive(Clone, Copy)]
struct Sample {
    t: f64,
    f: f64,
}

#[derive(Default)]
pub(super) struct LineSearch {
    /// The defined points so far, in the order of t, from t = 0.
    samples: Vec<Sample>,
    /// The t of `search.lowest`.
    chosen: f64,
}

impl LineSearch {
    /// Moves along the line if it can, and returns the t that was taken.
    pub async fn run(
        &mut self,
        search: &mut Search<'_>,
        line: Line<'_>,
    ) -> Result<Option<f64>, Interrupt> {
        self.samples.clear();
        self.samples.push(Sample { t: 0.0, f: search.at.f });
        self.chosen = 0.0;
        self.bracket(search, line).await?;
        if line.thorough && self.chosen > 0.0 {
            self.refine(search, line).await?;
        }
        Ok(search.accept_lowest().then_some(self.chosen))
    }

    async fn sample(
        &mut self,
        search: &mut Search<'_>,
        line: Line<'_>,
        t: f64,
    ) -> Result<f64, Interrupt> {
        if search.try_step(t, line.change).await? {
            let place = self.samples.partition_point(|sample| sample.t < t);
            self.samples.insert(place, Sample { t, f: search.trial.f });
        }
        Ok(search.trial.f)
    }

    fn choose(&mut self, search: &mut Search<'_>, t: f64) {
        search.state.lowest.copy_from(&search.state.trial);
        self.chosen = t;
    }

    /// Looks for a step with a drop in the range `DROP`. A step past a kink is kept even if a
    /// shorter one was lower, because it is the step from which BFGS learns of the kink.
    async fn bracket(&mut self, search: &mut Search<'_>, line: Line<'_>) -> Result<(), Interrupt> {
        let limit = distance_to_bounds(search, line.change);
        let (mut long, mut t) = (f64::INFINITY, limit.min(1.0));
        for _ in 0..MAX_TRIALS {
            let ratio = (self.sample(search, line, t).await? - search.at.f) / (t * line.slope);
            // The least point of the parabola with this slope and this value, over t.
            let parabola = if ratio >= 1.0 { f64::INFINITY } else { 0.5 / (1.0 - ratio) };
            if ratio > DROP.0 {
                self.choose(search, t);
                if ratio <= DROP.1 || t == limit {
                    break;
                }
            } else {
                long = t;
            }
            t = if long.is_infinite() {
                extrapolate(t, parabola, -search.at.f / line.slope).min(limit)
            } else if self.chosen > 0.0 {
                (self.chosen + long) / 2.0
            } else {
                t * if parabola > BACKTRACK.0 { parabola.min(BACKTRACK.1) } else { BACKTRACK.0 }
            };
            if t < line.shortest && long.is_finite() {
                break;
            }
        }
        Ok(())
    }

    /// Tries the likely kinks for as long as they promise much.
    async fn refine(&mut self, search: &mut Search<'_>, line: Line<'_>) -> Result<(), Interrupt> {
        for _ in 0..search.n() + SPARE_REFINEMENTS {
            let least =
                self.samples.iter().fold(f64::INFINITY, |least, sample| least.min(sample.f));
            let is_worthwhile = |kink: &Sample| least - kink.f > WORTHWHILE * least.abs();
            let Some(kink) = self.likely_kink(line.slope).filter(is_worthwhile) else {
                break;
            };
            let count = self.samples.len();
            if kink.t < distance_to_bounds(search, line.change)
                && self.sample(search, line, kink.t).await? < search.lowest.f
            {
                self.choose(search, kink.t);
            }
            if self.samples.len() == count {
                break;
            }
        }
        Ok(())
    }

    /// Where the lowest kink would be if f were convex and piecewise linear: beside the lowest
    /// sample, at the crossing of the chords from either side.
    fn likely_kink(&self, first_slope: f64) -> Option<Sample> {
        let samples = &self.samples;
        let lowest = (0..samples.len()).min_by(|&a, &b| samples[a].f.total_cmp(&samples[b].f))?;
        let chord =
            |k: usize| (samples[k + 1].f - samples[k].f) / (samples[k + 1].t - samples[k].t);
        if lowest + 1 == samples.len() && lowest > 0 {
            // Nothing has risen yet: follow the last chord towards zero, at most doubling t.
            let (last, falling) = (samples[lowest], chord(lowest - 1));
            let run = (last.f.abs() / -falling).min(last.t);
            return Some(Sample { t: last.t + run, f: last.f + falling * run });
        }
        let crossing = |k: usize| {
            let (left, right) = (samples[k], *samples.get(k + 1)?);
            let falling = if k == 0 { first_slope } else { chord(k - 1) };
            // With no chord on the right, the far side is taken to mirror the near one.
            let rising = if k + 2 < samples.len() { chord(k + 1) } else { -first_slope };
            let width = right.t - left.t;
            let run = (left.f - right.f + rising * width) / (rising - falling);
            (run > 0.0 && run < width)
                .then_some(Sample { t: left.t + run, f: left.f + falling * run })
        };
        (lowest.saturating_sub(1)..=lowest).filter_map(crossing).min_by(|a, b| a.f.total_cmp(&b.f))
    }
}

/// The next t after one that was too short. Many objectives cannot be negative, so it stops at
/// `zero`, where the tangent meets 0, and is wary once it is there.
fn extrapolate(t: f64, parabola: f64, zero: f64) -> f64 {
    let far = t * parabola.min(EXTRAPOLATION);
    if zero > t * NEARLY_THERE {
        far.min(zero)
    } else if zero > 0.0 {
        2.0 * t
    } else {
        far
    }
}

fn distance_to_bounds(search: &Search<'_>, change: &[f64]) -> f64 {
    let moving = change.iter().enumerate().filter(|&(_, &d)| d != 0.0);
    let distances = moving.map(|(j, &d)| {
        (if d > 0.0 { search.upper[j] } else { search.lower[j] } - search.at.x[j]) / d
    });
    ONTO_BOUND * distances.fold(f64::INFINITY, f64::min)
}
