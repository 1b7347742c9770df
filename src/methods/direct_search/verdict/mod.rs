//! The final test: does a first-order model of the exact function still promise a decrease?
//!
//! A failed poll proves nothing, because on a ridge every axis goes uphill. For smooth pieces the
//! model is h(F + J u), with J from the poll. Otherwise, or if that fails, it is the maximum of
//! gradients sampled nearby, which must hold 0 in their convex hull (Goldstein, 1977).
//!
//! The promise is measured against the function's own variation about the point. So the test does
//! not change when f is scaled, and a constant added to f matters only through its rounding.

mod sampling;

use super::barrier::Barrier;
use super::model::Model;
use super::poll::Poll;
use super::probes::probe_noise;
use super::search::Search;
use crate::numerics::vector::norm_inf;
use crate::problem::Objective;
use crate::status::Interrupt;
use crate::verdict::{Proposal, Test};

/// The threshold is the last step size, brought into this range.
const THRESHOLD_RANGE: (f64, f64) = (1e-6, 1e-3);
/// Noise of relative size e allows slopes to about sqrt(e). The threshold stays this far above.
const NOISE_MARGIN: f64 = 10.0;
/// A variation below this fraction of the values would be lost in their rounding.
const RESOLVABLE: f64 = 1e-4;
/// The step at which the variation is measured. At a smooth minimum a short step sees none.
const WIDE_STEP: f64 = 0.1;
/// The shortest difference step, about the square root of the rounding unit.
const DIFFERENCE_STEP: f64 = 1e-8;
/// The largest second derivative expected of a smooth piece, in variations.
const CURVATURE_ALLOWANCE: f64 = 100.0;

pub(super) enum Verdict {
    /// The test holds.
    Stationary(Measure),
    /// The test fails, and no lower point was found.
    Stuck(Measure),
    /// The test met a clearly lower point, and the iterate is now there.
    Descent,
    /// Noise, rounding or undefined values leave no usable slopes.
    Unreadable,
}

impl Verdict {
    pub fn proposal(&self) -> Proposal {
        let test = |it: &Measure| Test {
            measure: "the relative decrease that a first-order model promises",
            value: it.stationarity,
            threshold: it.threshold,
        };
        match self {
            Self::Stationary(measure) => Proposal::Stationary(test(measure)),
            Self::Stuck(measure) => Proposal::Stalled {
                reason: "the search is stuck on a ridge or beside undefined points",
                test: Some(test(measure)),
            },
            Self::Descent => Proposal::stalled(
                "the poll failed, but lower points lie off its directions: the search is stuck on a ridge",
            ),
            Self::Unreadable => Proposal::stalled(
                "the poll failed, but noise, rounding or undefined points hide the slopes, so the point cannot be tested",
            ),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Measure {
    /// The decrease that the model promises within one scale, over the function's variation there.
    pub stationarity: f64,
    pub threshold: f64,
}

impl Measure {
    fn holds(self) -> bool {
        self.stationarity <= self.threshold
    }
}

/// What the noise allows a test to ask.
#[derive(Clone, Copy)]
struct Resolution {
    /// The typical change of the function over one `unit`.
    variation: f64,
    noise: f64,
    step: f64,
    threshold: f64,
}

impl Resolution {
    fn measure(self, promise: f64) -> Measure {
        let stationarity = if promise <= 0.0 { 0.0 } else { promise / self.variation };
        Measure { stationarity, threshold: self.threshold }
    }
}

/// The parts of the search that the test borrows.
pub(super) struct Tools<'a> {
    pub poll: &'a mut Poll,
    pub model: &'a mut Model,
    pub barrier: &'a mut Barrier,
}

#[derive(Default)]
pub(super) struct FinalTest {
    /// How much the pieces, and f, change along each axis over one scale.
    piece_variations: Vec<f64>,
    variations: Vec<f64>,
    /// Whether they come from the wide poll.
    surveyed: bool,
    /// The scales, shortened so that no variable drowns the others.
    unit: Vec<f64>,
    /// The sampled gradients, in `unit`, one after another.
    gradients: Vec<f64>,
    direction: Vec<f64>,
    centre: Vec<f64>,
}

impl FinalTest {
    /// Judges the iterate, for mu = 0. `tools.poll` holds a complete poll about it at `step`.
    pub async fn judge(
        &mut self,
        search: &mut Search<'_>,
        mut tools: Tools<'_>,
        step: f64,
    ) -> Result<Verdict, Interrupt> {
        if (0..search.n()).any(|j| tools.poll.is_blind(j)) {
            return Ok(Verdict::Unreadable);
        }
        self.surveyed = false;
        self.note_variations(search, tools.poll);
        if !search.form.scalar {
            let resolution = self.balance(search, true, 0.0);
            let is_resolved =
                resolution.is_some_and(|r| r.noise <= r.threshold * r.variation * step / 2.0);
            if let Some(measure) =
                self.test_pieces(search, &mut tools, resolution.filter(|_| is_resolved))?
            {
                return Ok(Verdict::Stationary(measure));
            }
        }
        tools.poll.survey(search, WIDE_STEP).await?;
        self.surveyed = true;
        self.note_variations(search, tools.poll);
        if search.lowest.is_defined() {
            search.state.trial.copy_from(&search.state.lowest);
            search.lowest.f = f64::INFINITY;
            search.move_to_trial();
            search.step = WIDE_STEP;
            return Ok(Verdict::Descent);
        }
        if !search.form.scalar
            && let Some(resolution) = self.balance(search, true, 0.0)
        {
            tools.poll.survey(search, resolution.step).await?;
            search.lowest.f = f64::INFINITY;
            if let Some(measure) = self.test_pieces(search, &mut tools, Some(resolution))? {
                return Ok(Verdict::Stationary(measure));
            }
        }
        let noise = probe_noise(search, &mut self.direction).await?;
        match self.balance(search, false, noise) {
            Some(resolution) => self.test_samples(search, &mut tools, resolution).await,
            None => Ok(Verdict::Unreadable),
        }
    }

    /// Whether the last test found that variable j has next to no effect.
    pub fn is_flat(&self, j: usize) -> bool {
        self.piece_variations[j] <= THRESHOLD_RANGE.0 * norm_inf(&self.piece_variations)
    }

    /// Sets the variations to what the last poll saw. The gentler side counts, since an
    /// exponential on the other would excuse any slope.
    fn note_variations(&mut self, search: &Search<'_>, poll: &Poll) {
        let (at, outer) = (&search.at, search.form.outer);
        self.piece_variations.resize(search.n(), 0.0);
        self.variations.resize(search.n(), 0.0);
        for j in 0..search.n() {
            let longest = poll.sides(j).fold(0.0, |longest, side| side.change.abs().max(longest));
            // A side that a bound has cut short says little.
            let sides = poll.sides(j).filter(|side| side.change.abs() > longest / 2.0);
            let slopes = sides.map(|side| {
                let distance = side.change.abs() / search.scale[j];
                let changes = side.values.iter().zip(&at.values).map(|(a, b)| a - b);
                (outer.size(changes) / distance, (side.f - at.f).abs() / distance)
            });
            let (pieces, f) =
                slopes.reduce(|a, b| (a.0.min(b.0), a.1.min(b.1))).unwrap_or_default();
            // Noise inflates the slopes of the short poll, so the wide one replaces them.
            if !self.surveyed || poll.sides(j).next().is_some() {
                (self.piece_variations[j], self.variations[j]) = (pieces, f);
            }
        }
    }

    /// Chooses the variation to measure against, and sets `unit` so that no variable exceeds it.
    /// A steep variable sets it only as far as its own size goes, because a scale far above that
    /// size would hide the slopes of the rest. None if the noise is too great for any test.
    fn balance(&mut self, search: &Search<'_>, of_pieces: bool, noise: f64) -> Option<Resolution> {
        let (variations, size) = if of_pieces {
            (&self.piece_variations, search.form.outer.size(search.at.values.iter().copied()))
        } else {
            (&self.variations, search.at.f.abs())
        };
        let steepest = norm_inf(variations);
        let gentlest = variations.iter().copied().filter(|&v| v > 0.0).fold(steepest, f64::min);
        let own = (0..search.n())
            .map(|j| variations[j] * (search.at.x[j].abs() / search.scale[j]).min(1.0));
        let variation = own.fold(gentlest, f64::max).max(steepest.min(RESOLVABLE * size));
        self.unit.clear();
        self.unit.extend(
            variations
                .iter()
                .zip(&search.scale)
                .map(|(&v, scale)| if v > variation { scale * (variation / v) } else { *scale }),
        );
        let noise = noise.max(f64::EPSILON / 2.0 * (size + variation));
        let accuracy = if variation > 0.0 { (noise / variation).sqrt() } else { 0.0 };
        let asked = search.settings.tolerance.clamp(THRESHOLD_RANGE.0, THRESHOLD_RANGE.1);
        let threshold = asked.max(NOISE_MARGIN * accuracy);
        let step = DIFFERENCE_STEP.max(accuracy / 2.0);
        (variation.is_finite() && threshold <= THRESHOLD_RANGE.1).then_some(Resolution {
            variation,
            noise,
            step,
            threshold,
        })
    }

    /// The test on h(F + J u), if it holds. It needs pieces that the poll saw move, and smoothly.
    fn test_pieces(
        &mut self,
        search: &mut Search<'_>,
        tools: &mut Tools<'_>,
        resolution: Option<Resolution>,
    ) -> Result<Option<Measure>, Interrupt> {
        let Some(resolution) = resolution else {
            return Ok(None);
        };
        let (at, outer) = (&search.state.at, search.form.outer);
        tools.model.reset(at.x.len(), at.values.iter().copied());
        for (j, column) in tools.model.slopes.chunks_exact_mut(at.values.len()).enumerate() {
            let mut sides = tools.poll.sides(j);
            let Some(one) = sides.next() else {
                return Ok(None);
            };
            let other = sides.next().unwrap_or(one);
            let slopes = (0..column.len()).map(|i| {
                [one, other]
                    .map(|side| (side.values[i] - at.values[i]) / (side.change / self.unit[j]))
            });
            column
                .iter_mut()
                .zip(slopes.clone())
                .for_each(|(entry, [a, b])| *entry = (a + b) / 2.0);
            let bend = outer.size(slopes.map(|[a, b]| a - b));
            let is_smooth =
                bend <= CURVATURE_ALLOWANCE * resolution.threshold * resolution.variation;
            let is_frozen =
                norm_inf(column) == 0.0 && (self.piece_variations[j] > 0.0 || !self.surveyed);
            if !is_smooth || is_frozen {
                return Ok(None);
            }
        }
        let measure = self.promise(search, tools, outer, resolution)?;
        Ok(measure.holds().then_some(measure))
    }

    /// Bounds the decrease of the linear model within one `unit`.
    fn promise(
        &self,
        search: &mut Search<'_>,
        tools: &mut Tools<'_>,
        outer: Objective,
        resolution: Resolution,
    ) -> Result<Measure, Interrupt> {
        search.unit_box(&self.unit, &mut tools.barrier.lower, &mut tools.barrier.upper);
        let gain = tools.barrier.minimise(outer, tools.model, || search.before_factorization())?;
        Ok(resolution.measure(gain.bound))
    }
}
