//! The method's options. The numbers are those of the paper's section 6.

use crate::options::{Options, Range, Spec, common};
use crate::problem::Statement;
use crate::status::Error;

const ABOVE_ONE: Range = Range::Open(1.0, f64::INFINITY);

const TOLERANCE: Spec = (common::TOLERANCE.presets(1e-8, 1e-6))
    .meaning("success needs every |mid(x - upper, F, x - lower)| to be at most this");
const MAX_ITERATIONS: Spec = common::MAX_ITERATIONS.presets(1000.0, 300.0);
const EXPONENT: Spec =
    Spec::new("p", ABOVE_ONE, 2.0, "the exponent of the norm in the Fischer-Burmeister function");
const INITIAL_RADIUS: Spec =
    Spec::new("initial_radius", Range::POSITIVE, 100.0, "the first trust radius (Delta 0)");
const MIN_RADIUS: Spec = Spec::new(
    "min_radius",
    Range::Closed(0.0, f64::MAX),
    1.0,
    "the radius after a successful step is at least this (Delta min)",
);
const ACCEPT_RATIO: Spec = Spec::new(
    "accept_ratio",
    Range::FRACTION,
    1e-4,
    "a step succeeds if it gains this fraction of the predicted decrease (eta 1)",
);
const EXPAND_RATIO: Spec = Spec::new(
    "expand_ratio",
    Range::FRACTION,
    0.75,
    "the radius grows if a step gains this fraction (eta 2)",
);
const SHRINK_FACTOR: Spec =
    Spec::new("shrink_factor", Range::FRACTION, 0.5, "the radius shrinks by this factor (alpha 1)");
const EXPAND_FACTOR: Spec =
    Spec::new("expand_factor", ABOVE_ONE, 2.0, "the radius grows by this factor (alpha 2)");
const BACKTRACK_FACTOR: Spec = Spec::new(
    "backtrack_factor",
    Range::SHRINKING,
    0.5,
    "a line search shortens the step by this factor (lambda)",
);
const ARMIJO_FRACTION: Spec = Spec::new(
    "armijo_fraction",
    Range::Open(0.0, 0.5),
    0.1,
    "a shortened trust-region step must gain this fraction of its slope (sigma)",
);
const PROGRESS_FACTOR: Spec = Spec::new(
    "progress_factor",
    Range::FRACTION,
    0.9,
    "mu falls once the merit is below this times beta, its value at the last fall (eta)",
);
const MU_FRACTION: Spec = Spec::new(
    "mu_fraction",
    Range::Above(0.0, 1.0),
    1.0,
    "mu is at most this times the merit over 2 sqrt(n) (alpha)",
)
.presets(1.0, 0.05);
const MU_TRIGGER: Spec = Spec::new(
    "mu_trigger",
    Range::POSITIVE,
    2.0,
    "the paper's rule also lowers mu once the gradient is below this times mu (tau)",
);
const JACOBIAN_SLACK: Spec = Spec::new(
    "jacobian_slack",
    Range::POSITIVE,
    30.0,
    "the paper's rule keeps the smoothed Jacobian within this times the merit of a true one (nu)",
);
const RADIUS_OVERSHOOT: Spec = Spec::new(
    "radius_overshoot",
    ABOVE_ONE,
    1.001,
    "Algorithm 3.2 aims at the radius divided by this (gamma, which the paper leaves open)",
);
const INSIDE: Spec = Spec::improvement("inside", "evaluate F only within the bounds");
const SCALING: Spec = Spec::improvement("scaling", "equilibrate the rows and the variables");
const NEWTON: Spec = Spec::improvement(
    "newton",
    "try Newton's step first, with a nonmonotone search and a watchdog",
);
const CENTRAL_PATH: Spec = Spec::improvement(
    "central_path",
    "with `newton`, a problem that is slow takes interior-point steps",
);
const FAST_MU: Spec =
    Spec::improvement("fast_mu", "let mu follow the merit down, and rise after a very short step");
const ESCAPE: Spec = Spec::improvement(
    "escape",
    "leave a false minimum of the merit by proximal perturbation, retries and pivoting",
);

pub(super) const ALL: &[Spec] = &[
    TOLERANCE,
    MAX_ITERATIONS,
    EXPONENT,
    INITIAL_RADIUS,
    MIN_RADIUS,
    ACCEPT_RATIO,
    EXPAND_RATIO,
    SHRINK_FACTOR,
    EXPAND_FACTOR,
    BACKTRACK_FACTOR,
    ARMIJO_FRACTION,
    PROGRESS_FACTOR,
    MU_FRACTION,
    MU_TRIGGER,
    JACOBIAN_SLACK,
    RADIUS_OVERSHOOT,
    INSIDE,
    SCALING,
    NEWTON,
    CENTRAL_PATH,
    FAST_MU,
    ESCAPE,
];

#[derive(Clone, Copy)]
pub(super) struct Settings {
    pub tolerance: f64,
    pub exponent: f64,
    pub initial_radius: f64,
    pub min_radius: f64,
    pub accept_ratio: f64,
    pub expand_ratio: f64,
    pub shrink_factor: f64,
    pub expand_factor: f64,
    pub backtrack_factor: f64,
    pub armijo_fraction: f64,
    pub progress_factor: f64,
    pub mu_fraction: f64,
    pub mu_trigger: f64,
    pub jacobian_slack: f64,
    pub radius_overshoot: f64,
    pub inside: bool,
    pub scaling: bool,
    pub newton: bool,
    pub central_path: bool,
    pub fast_mu: bool,
    pub escape: bool,
}

impl Settings {
    pub fn new(options: &Options) -> Self {
        Self {
            tolerance: options.number(&TOLERANCE),
            exponent: options.number(&EXPONENT),
            initial_radius: options.number(&INITIAL_RADIUS),
            min_radius: options.number(&MIN_RADIUS),
            accept_ratio: options.number(&ACCEPT_RATIO),
            expand_ratio: options.number(&EXPAND_RATIO),
            shrink_factor: options.number(&SHRINK_FACTOR),
            expand_factor: options.number(&EXPAND_FACTOR),
            backtrack_factor: options.number(&BACKTRACK_FACTOR),
            armijo_fraction: options.number(&ARMIJO_FRACTION),
            progress_factor: options.number(&PROGRESS_FACTOR),
            mu_fraction: options.number(&MU_FRACTION),
            mu_trigger: options.number(&MU_TRIGGER),
            jacobian_slack: options.number(&JACOBIAN_SLACK),
            radius_overshoot: options.number(&RADIUS_OVERSHOOT),
            inside: stays_inside(options),
            scaling: options.is_on(&SCALING),
            newton: options.is_on(&NEWTON),
            central_path: options.is_on(&NEWTON) && options.is_on(&CENTRAL_PATH),
            fast_mu: options.is_on(&FAST_MU),
            escape: options.is_on(&ESCAPE),
        }
    }

    /// True if the loop is the paper's own.
    pub fn is_as_printed(&self) -> bool {
        !(self.scaling || self.newton || self.fast_mu || self.escape)
    }
}

pub(super) fn stays_inside(options: &Options) -> bool {
    options.is_on(&INSIDE)
}

/// The conditions of the paper's Step 0.
pub(super) fn check(_: &Statement, options: &Options) -> Result<(), Error> {
    options.check_order(&MIN_RADIUS, &INITIAL_RADIUS)?;
    options.check_order(&ACCEPT_RATIO, &EXPAND_RATIO)
}
