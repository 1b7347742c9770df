//! A line search that needs no derivatives beyond the slope at its start, and expects kinks.

use super::search::Search;
use crate::status::Interrupt;

/// The search looks for a drop between these fractions of the linear prediction. The upper one
/// stands in for Wolfe's curvature condition, which would need a gradient.
const DROP: (f64, f64) = (1e-4, 0.85);
/// A step to a foreseen kink is taken as it is if it earns this share of the foreseen fall.
const DELIVERED: f64 = 0.3;
/// A trial overshoots a likely kink by this factor, since differences on it would mix both sides.
const PAST_KINK: f64 = 1.01;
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

/// A ladder needs this many workers, and has at most this many rungs. With k of them, each is the last
/// times this to the power 1 / sqrt(k), so that more workers buy both range and precision.
const LEAST_RUNGS: usize = 4;
const MOST_RUNGS: usize = 32;
const RUNG: f64 = 8.0;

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
    /// Whether t = 1 has been announced with the differences there, and is worth taking if it will do.
    pub is_favoured: bool,
    /// The fall at t = 1 that a model of the kinks has foreseen, if there is one.
    pub foreseen: Option<f64>,
}

impl Line<'_> {
    /// True if this is the whole step, and it falls about as foreseen.
    fn delivers(self, t: f64, fall: f64) -> bool {
        t == 1.0 && self.foreseen.is_some_and(|foreseen| fall > DELIVERED * foreseen)
    }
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
        if search.evaluator.spare_workers() >= LEAST_RUNGS - 1 && !search.edge.is_known {
            self.climb(search, line).await?;
        } else {
            self.bracket(search, line).await?;
            if line.thorough && self.chosen > 0.0 {
                self.refine(search, line).await?;
            }
        }
        Ok(search.accept_lowest().then_some(self.chosen))
    }

    async fn sample(
        &mut self,
        search: &mut Search<'_>,
        line: Line<'_>,
        t: f64,
    ) -> Result<f64, Interrupt> {
        if search.try_inside(t, line.change, -t * line.slope).await? {
            let place = self.samples.partition_point(|sample| sample.t < t);
            if self.samples.get(place).is_none_or(|sample| sample.t > t) {
                self.samples.insert(place, Sample { t, f: search.trial.f });
            }
        }
        Ok(search.trial.f)
    }

    fn choose(&mut self, search: &mut Search<'_>, t: f64) {
        search.state.lowest.copy_from(&search.state.trial);
        self.chosen = t;
    }

    /// With spare workers, seeks the same drop on ladders of lengths, each of which is one batch.
    async fn climb(&mut self, search: &mut Search<'_>, line: Line<'_>) -> Result<(), Interrupt> {
        let limit = distance_to_bounds(search, line.change);
        let count = (search.evaluator.spare_workers() + 1).min(MOST_RUNGS) as i32;
        let rung = RUNG.powf(1.0 / f64::from(count).sqrt());
        let (mut top, start) = (limit.min(rung.powi(count / 3)), search.at.f);
        let ratio = |sample: &Sample| (sample.f - start) / (sample.t * line.slope);
        let mut chosen = None;
        if line.is_favoured && limit >= 1.0 {
            let f = self.sample(search, line, 1.0).await?;
            if (DROP.0..=DROP.1).contains(&ratio(&Sample { t: 1.0, f }))
                || line.delivers(1.0, start - f)
            {
                self.choose(search, 1.0);
                return Ok(());
            }
        }
        for _ in 0..MAX_TRIALS {
            let lengths = (0..count).map(|k| top / rung.powi(k));
            lengths.clone().for_each(|t| search.announce_step(t, line.change));
            for t in lengths {
                self.sample(search, line, t).await?;
            }
            let samples = self.samples.iter().enumerate().filter(|(_, it)| ratio(it) > DROP.0);
            let Some((k, &lowest)) = samples.min_by(|a, b| a.1.f.total_cmp(&b.1.f)) else {
                top /= rung.powi(count);
                if top > line.shortest { continue } else { break }
            };
            chosen = Some(lowest.t);
            match self.samples.get(k + 1) {
                None if lowest.t == top && top < limit => top = limit.min(top * rung.powi(count)),
                _ if line.delivers(lowest.t, start - lowest.f) => break,
                // The lowest is still short of a kink, which BFGS must pass to learn of it.
                Some(next) if ratio(&lowest) > DROP.1 && ratio(next) > DROP.0 => {
                    chosen = Some(next.t);
                    break;
                }
                _ => break,
            }
        }
        // The evaluator still has this answer.
        if let Some(t) = chosen {
            self.sample(search, line, t).await?;
            self.choose(search, t);
        }
        Ok(())
    }

    /// Looks for a step with a drop in the range `DROP`. A step past a kink is kept even if a
    /// shorter one was lower, because it is the step from which BFGS learns of the kink.
    async fn bracket(&mut self, search: &mut Search<'_>, line: Line<'_>) -> Result<(), Interrupt> {
        let limit = distance_to_bounds(search, line.change);
        let (mut long, mut t) = (f64::INFINITY, limit.min(1.0));
        let mut is_blocked = false;
        for _ in 0..MAX_TRIALS {
            let ratio = (self.sample(search, line, t).await? - search.at.f) / (t * line.slope);
            // The least point of the parabola with this slope and this value, over t.
            let parabola = if ratio >= 1.0 { f64::INFINITY } else { 0.5 / (1.0 - ratio) };
            if ratio > DROP.0 {
                self.choose(search, t);
                if ratio <= DROP.1
                    || line.delivers(t, -ratio * t * line.slope)
                    || t == limit
                    || is_blocked
                {
                    break;
                }
            } else {
                (long, is_blocked) = (t, !search.trial.is_defined());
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
            let kink = Sample { t: PAST_KINK * kink.t, ..kink };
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
