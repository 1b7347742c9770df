//! The method's options.

use crate::options::{Options, Range, Spec, common};

/// A smaller step moves no variable of its own scale.
const LEAST_TOLERANCE: f64 = 4.0 * f64::EPSILON;
const NONNEGATIVE: Range = Range::Closed(0.0, f64::MAX);

const TOLERANCE: Spec = common::TOLERANCE
    .presets(1e-8, 1e-5)
    .meaning("the last step size, relative to each variable's scale");
const MAX_EVALUATIONS: Spec = common::MAX_EVALUATIONS.presets(1e5, 1e5);
pub(super) const SEARCH_STEP: Spec = Spec::improvement(
    "search_step",
    "before each poll, try the step of a model (for a residual) or of BFGS (for a scalar function)",
);
const ADAPTIVE: Spec = Spec::improvement(
    "adaptive",
    "probe the scales, shorten the polls, and let progress set the step size and mu",
);
const FINAL_TEST: Spec = Spec::new(
    "final_test",
    Range::Switch,
    1.0,
    "spend evaluations on the test for success; without it a finished search has stalled",
);
const FIRST_STEP: Spec = Spec::new(
    "first_step",
    Range::Closed(1e-12, 1e12),
    0.2,
    "the first step size; without `adaptive` it is multiplied by max(1, |x|)",
)
.presets(0.2, 1.0);
const EXPANSION: Spec = Spec::new(
    "expansion",
    Range::Closed(1.0, 100.0),
    2.0,
    "gamma: multiplies the step size after a successful poll",
)
.presets(2.0, 1.0);
pub(super) const FIRST_MU: Spec = Spec::new("first_mu", NONNEGATIVE, 1.0, "the first mu, or 0 for no smoothing; with `adaptive` it is relative to |f(x0)|, and models of a residual need none").presets(1.0, 1e-2).also_called("initial_mu");
pub(super) const LAST_MU: Spec = Spec::new(
    "last_mu",
    Range::POSITIVE,
    1e-11,
    "mu falls no lower than this, in the units of `first_mu`",
)
.presets(1e-11, 1e-3);
const MU_FACTOR: Spec =
    Spec::new("mu_factor", Range::SHRINKING, 0.1, "sigma: multiplies mu between stages");
const STEP_EXPONENT: Spec = Spec::new(
    "step_exponent",
    Range::POSITIVE,
    2.0,
    "q: without `adaptive`, a stage ends at the step size r(mu) = max(tolerance, mu^q)",
);
const FORCING_CONSTANT: Spec = Spec::new(
    "forcing_constant",
    NONNEGATIVE,
    0.0,
    "c: a step of size t must lower the objective by more than c t^p",
)
.presets(0.0, 1e-5);
const FORCING_EXPONENT: Spec =
    Spec::new("forcing_exponent", Range::Above(1.0, 10.0), 1.5, "p in the forcing function c t^p");

pub(super) const OPTIONS: &[Spec] = &[
    TOLERANCE,
    MAX_EVALUATIONS,
    SEARCH_STEP,
    ADAPTIVE,
    FINAL_TEST,
    FIRST_STEP,
    EXPANSION,
    FIRST_MU,
    LAST_MU,
    MU_FACTOR,
    STEP_EXPONENT,
    FORCING_CONSTANT,
    FORCING_EXPONENT,
];

/// The options' values for one run.
pub(super) struct Settings {
    pub tolerance: f64,
    pub noise: f64,
    pub search_step: bool,
    pub adaptive: bool,
    pub final_test: bool,
    pub first_step: f64,
    pub expansion: f64,
    pub first_mu: f64,
    pub last_mu: f64,
    pub mu_factor: f64,
    pub step_exponent: f64,
    forcing_constant: f64,
    forcing_exponent: f64,
}

impl Settings {
    pub fn new(options: &Options) -> Self {
        Self {
            tolerance: options.number(&TOLERANCE).max(LEAST_TOLERANCE),
            noise: options.number(&common::NOISE),
            search_step: options.is_on(&SEARCH_STEP),
            adaptive: options.is_on(&ADAPTIVE),
            final_test: options.is_on(&FINAL_TEST),
            first_step: options.number(&FIRST_STEP),
            expansion: options.number(&EXPANSION),
            first_mu: options.number(&FIRST_MU),
            last_mu: options.number(&LAST_MU),
            mu_factor: options.number(&MU_FACTOR),
            step_exponent: options.number(&STEP_EXPONENT),
            forcing_constant: options.number(&FORCING_CONSTANT),
            forcing_exponent: options.number(&FORCING_EXPONENT),
        }
    }

    /// The forcing function rho of Algorithm 2.1.
    pub fn forcing(&self, step: f64) -> f64 {
        if self.forcing_constant == 0.0 {
            0.0
        } else {
            self.forcing_constant * step.powf(self.forcing_exponent)
        }
    }
}
