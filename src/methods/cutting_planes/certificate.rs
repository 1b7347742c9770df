//! The scales of a run, and the tests that end it.
//!
//! An aggregate cut `(v, error)` of a convex function proves `f(y) >= f(x) - error - |v| |y - x|`.
//! The certificate asks that this leave almost nothing to gain near x. Its threshold is built from
//! slopes and distances alone, so a constant added to f does not change it, unless the caller asks
//! for a relative tolerance.

/// The first radius, as a fraction of the size of the start.
const FIRST_RADIUS: f64 = 0.1;
/// The certificate covers this fraction of the distance that the run has come.
const COVERED_REACH: f64 = 0.01;
/// Whatever the relative tolerance, a certificate needs |v| below this fraction of the slope.
const SHORT_AGGREGATE: f64 = 0.03;
/// At a smooth minimum the slope vanishes, so the steepest slope seen keeps this much weight.
const SLOPE_MEMORY: f64 = 1e-3;
/// The threshold grows with the number of unknowns up to here, and then stays put.
const MOST_UNKNOWNS: f64 = 1000.0;
/// The relative rounding error that we allow a function made of many terms.
const ROUNDING: f64 = 1e-14;
/// |g| |x| stands for the size of those terms, but in unequal units it pairs one variable's slope with
/// another's size. So it is capped at this many times the sum of the |g_j x_j|.
const TERMS_MARGIN: f64 = 100.0;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Certificate {
    tolerance: f64,
    relative_tolerance: f64,
    /// f at the centre.
    value: f64,
    /// The number of unknowns, capped.
    n: f64,
    first_radius: f64,
    /// The distance from the start, and at least the first radius.
    reach: f64,
    /// The norms of the centre and of its subgradient, and the largest of the latter so far.
    size: f64,
    slope: f64,
    steepest: f64,
    /// What the verdict will ask for.
    pub aim: f64,
    /// The sum of the |g_j x_j| at the centre. Infinite if it is not known.
    pub terms: f64,
}

impl Certificate {
    /// `size` is the norm of the start.
    pub(crate) fn new(tolerance: f64, relative_tolerance: f64, n: usize, size: f64) -> Self {
        let first_radius = FIRST_RADIUS * size.max(1.0);
        Self {
            tolerance,
            relative_tolerance,
            value: 0.0,
            n: (n as f64).min(MOST_UNKNOWNS),
            first_radius,
            reach: first_radius,
            size,
            slope: 0.0,
            steepest: 0.0,
            terms: f64::INFINITY,
            aim: f64::INFINITY,
        }
    }

    /// For a start, of norm `size`, that is small because the variables' units are.
    pub(crate) fn adopt_small_units(&mut self, size: f64) {
        self.first_radius = FIRST_RADIUS * size;
        self.reach = self.first_radius;
    }

    /// Takes note of a new centre: f, its norm, its distance from the start, and its subgradient's
    /// norm. The slope on a detour above the start's level is soon forgotten: it would loosen the
    /// threshold.
    pub(crate) fn observe(
        &mut self,
        f: f64,
        size: f64,
        travelled: f64,
        slope: f64,
        is_detour: bool,
    ) {
        (self.value, self.size, self.slope) = (f, size, slope);
        self.reach = travelled.max(self.first_radius);
        if !is_detour {
            self.steepest = self.steepest.max(slope);
        }
    }

    pub(crate) fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The first radius, had the units not been found small.
    pub(crate) fn usual_radius(&self) -> f64 {
        self.first_radius.max(FIRST_RADIUS)
    }

    pub(crate) fn first_radius(&self) -> f64 {
        self.first_radius
    }

    pub(crate) fn reach(&self) -> f64 {
        self.reach
    }

    pub(crate) fn slope(&self) -> f64 {
        self.slope
    }

    pub(crate) fn steepest(&self) -> f64 {
        self.steepest.max(self.slope)
    }

    /// The rounding error to expect in a value near `f`, from its own size and from that of x.
    pub(crate) fn noise(&self, f: f64) -> f64 {
        ROUNDING * f.abs()
            + (f64::EPSILON * self.slope * self.size).min(f64::EPSILON * TERMS_MARGIN * self.terms)
    }

    /// A fall in f that is too small to matter: `tolerance` for each unknown, or less if f varies
    /// by less than n over the reach, but never below what rounding lets one see. The relative
    /// tolerance comes on top.
    pub(crate) fn threshold(&self) -> f64 {
        let resolution = ROUNDING * self.slope * self.reach.min(self.size.max(1.0));
        let resolution = resolution.min(ROUNDING * TERMS_MARGIN * self.terms);
        (self.tolerance * self.variation().min(self.n)).min(self.aim)
            + resolution
            + self.relative_part()
    }

    /// The part of the threshold that the relative tolerance gives. Until the run has come far enough
    /// for f to vary by |f|, any cut would pass for a certificate, so the variation caps it.
    pub(crate) fn relative_part(&self) -> f64 {
        let cap = self.relative_tolerance.min(SHORT_AGGREGATE * COVERED_REACH) * self.variation();
        cap.min(self.relative_tolerance * self.value.abs())
    }

    /// How much f varies over the reach.
    fn variation(&self) -> f64 {
        self.reach * self.slope.max(SLOPE_MEMORY * self.steepest)
    }

    /// The threshold for a function that varies enough.
    pub(crate) fn largest_threshold(&self) -> f64 {
        self.tolerance * self.n + self.relative_part()
    }

    /// The most that a convex f can fall near the centre, given an aggregate cut.
    pub(crate) fn gap(&self, error: f64, v_norm: f64) -> f64 {
        error + COVERED_REACH * self.reach * v_norm
    }
}
