//! The method's options. The numbers are those of the paper's section 3.

use crate::message::Number;
use crate::options::{Options, Range, Spec, common};
use crate::problem::Statement;
use crate::status::Error;

const COUNT: Range = Range::Whole(0.0, 1e9);

const TOLERANCE: Spec = common::TOLERANCE.presets(1e-10, 1e-10).meaning(
    "success needs |F| below this (0.5 |F|^2 in `paper`), or else a stationary point to this accuracy",
);
const MAX_ITERATIONS: Spec = common::MAX_ITERATIONS.presets(5000.0, 5000.0);
const INITIAL_RADIUS: Spec = Spec::new(
    "initial_radius",
    Range::POSITIVE,
    0.1,
    "the first trust radius, when `steered_damping` is off",
);
const MAX_RADIUS: Spec =
    Spec::new("max_radius", Range::POSITIVE, 1e12, "the largest trust radius (Delta bar)");
const ACCEPT_RATIO: Spec = Spec::new(
    "accept_ratio",
    Range::FRACTION,
    0.2,
    "a step succeeds if it gains this fraction of the predicted decrease (eta 1)",
)
.presets(1e-4, 0.2);
const EXPAND_RATIO: Spec = Spec::new(
    "expand_ratio",
    Range::FRACTION,
    0.8,
    "the radius grows if a step to the boundary gains this fraction (eta 2)",
);
const SHRINK_FACTOR: Spec =
    Spec::new("shrink_factor", Range::FRACTION, 0.8, "the radius shrinks by this factor (gamma 1)");
const EXPAND_FACTOR: Spec = Spec::new(
    "expand_factor",
    Range::Open(1.0, f64::INFINITY),
    1.25,
    "the radius grows by this factor (gamma 2)",
);
const INITIAL_MU: Spec =
    Spec::new("initial_mu", Range::POSITIVE, 0.5, "the first smoothing parameter");
const MU_FACTOR: Spec = Spec::new(
    "mu_factor",
    Range::FRACTION,
    0.95,
    "the paper's rule lowers mu by this factor (sigma)",
);
const MU_TRIGGER: Spec = Spec::new(
    "mu_trigger",
    Range::POSITIVE,
    10.0,
    "the paper's rule lowers mu once f or its gradient is below this times mu (beta)",
);
const FILTER_GROUPS: Spec = Spec::new(
    "filter_groups",
    COUNT,
    0.0,
    "the filter splits F into this many equal blocks; 0 switches it off",
)
.presets(0.0, 2.0);
const FILTER_FIRST_BLOCK: Spec = Spec::new(
    "filter_first_block",
    COUNT,
    0.0,
    "with two or more groups, the length of the first block; 0 makes it like the others",
);
const FILTER_MARGIN: Spec = Spec::new(
    "filter_margin",
    Range::FRACTION,
    0.01,
    "the margin by which a point must beat each entry of the filter (gamma)",
);
const STEERED_DAMPING: Spec = Spec::improvement(
    "steered_damping",
    "steer the damping by the ratio, in place of sqrt(mu) and a radius",
);
const SCALING: Spec =
    Spec::improvement("scaling", "scale the variables by the Jacobian's recent column lengths");
const FAST_MU: Spec =
    Spec::improvement("fast_mu", "lower mu by tens as soon as the smoothing error matters");
const CORRECTIONS: Spec = Spec::new(
    "corrections",
    Range::Whole(0.0, 100.0),
    3.0,
    "after a poor ratio, at most this many corrections reuse the factorisation",
)
.presets(3.0, 0.0);
const SECANT: Spec =
    Spec::improvement("secant", "when progress is slow, add the curvature that Gauss-Newton omits");

pub(super) const ALL: &[Spec] = &[
    TOLERANCE,
    MAX_ITERATIONS,
    INITIAL_RADIUS,
    MAX_RADIUS,
    ACCEPT_RATIO,
    EXPAND_RATIO,
    SHRINK_FACTOR,
    EXPAND_FACTOR,
    INITIAL_MU,
    MU_FACTOR,
    MU_TRIGGER,
    FILTER_GROUPS,
    FILTER_FIRST_BLOCK,
    FILTER_MARGIN,
    STEERED_DAMPING,
    SCALING,
    FAST_MU,
    CORRECTIONS,
    SECANT,
];

pub(super) struct Settings {
    /// The paper's stopping tests, which are looser than the default's.
    pub printed_stop: bool,
    pub tolerance: f64,
    /// The variance of the data will be read from the residual, however small that is.
    pub wants_variance: bool,
    pub initial_radius: f64,
    pub max_radius: f64,
    pub accept_ratio: f64,
    pub expand_ratio: f64,
    pub shrink_factor: f64,
    pub expand_factor: f64,
    pub initial_mu: f64,
    pub mu_factor: f64,
    pub mu_trigger: f64,
    pub filter_groups: usize,
    pub filter_first_block: usize,
    pub filter_margin: f64,
    pub steered_damping: bool,
    pub scaling: bool,
    pub fast_mu: bool,
    pub corrections: usize,
    pub secant: bool,
}

impl Settings {
    /// True if none of the five changes is made.
    pub fn is_printed(&self) -> bool {
        !(self.steered_damping || self.scaling || self.fast_mu || self.secant)
            && self.corrections == 0
    }

    pub fn new(options: &Options) -> Self {
        Self {
            printed_stop: options.is_paper(),
            tolerance: options.number(&TOLERANCE),
            wants_variance: options.is_on(&common::STATISTICS),
            initial_radius: options.number(&INITIAL_RADIUS),
            max_radius: options.number(&MAX_RADIUS),
            accept_ratio: options.number(&ACCEPT_RATIO),
            expand_ratio: options.number(&EXPAND_RATIO),
            shrink_factor: options.number(&SHRINK_FACTOR),
            expand_factor: options.number(&EXPAND_FACTOR),
            initial_mu: options.number(&INITIAL_MU),
            mu_factor: options.number(&MU_FACTOR),
            mu_trigger: options.number(&MU_TRIGGER),
            filter_groups: options.count(&FILTER_GROUPS),
            filter_first_block: options.count(&FILTER_FIRST_BLOCK),
            filter_margin: options.number(&FILTER_MARGIN),
            steered_damping: options.is_on(&STEERED_DAMPING),
            scaling: options.is_on(&SCALING),
            fast_mu: options.is_on(&FAST_MU),
            corrections: options.count(&CORRECTIONS),
            secant: options.is_on(&SECANT),
        }
    }
}

/// The conditions of the paper's Step 0.
pub(super) fn check(statement: &Statement, options: &Options) -> Result<(), Error> {
    options.check_order(&INITIAL_RADIUS, &MAX_RADIUS)?;
    options.check_order(&ACCEPT_RATIO, &EXPAND_RATIO)?;
    let (m, first) = (statement.m, options.count(&FILTER_FIRST_BLOCK));
    if first >= m {
        return Err(Error::option(format!(
            "option `filter_first_block` is {first}, but F has only m = {m} values; make it smaller"
        )));
    }
    let (groups, margin) = (options.count(&FILTER_GROUPS).min(m), options.number(&FILTER_MARGIN));
    if margin * (groups as f64).sqrt() >= 1.0 {
        return Err(Error::option(format!(
            "option `filter_margin` is {}, which no point can meet with {groups} groups; keep it \
             below 1 / sqrt(filter_groups)",
            Number(margin)
        )));
    }
    Ok(())
}
