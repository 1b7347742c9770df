//! The options. Those of `paper` are the values of its section 4.

use crate::methods::cutting_planes::{self, refuse_unused};
use crate::options::{Options, Range, Spec, common};
use crate::problem::{Request, Statement};
use crate::status::Error;

const ADAPT_LAMBDA: Spec = Spec::improvement(
    "adapt_lambda",
    "take proximal steps with a changing lambda, and conjugate directions only at `lambda_max`",
)
.sizing_workspace();
const THREE_TERM: Spec = Spec::improvement(
    "three_term",
    "use the exact three-term direction and one secant step; 0 is the printed direction and search",
);
const LAMBDA: Spec = Spec::new(
    "lambda",
    Range::Closed(0.0, f64::MAX),
    0.0,
    "the envelope's parameter, or its first value; 0 is 1 with a prox, else fitted to the first subgradient",
)
.presets(0.0, 1.0);
const LAMBDA_MAX: Spec = Spec::new(
    "lambda_max",
    Range::Above(0.0, f64::INFINITY),
    f64::INFINITY,
    "a cap on lambda, its first value included; set it if your prox is dear or inexact for a large one",
)
.sizing_workspace();
pub(super) const BUNDLE_SIZE: Spec = Spec::new(
    "bundle_size",
    Range::Whole(2.0, 10_000.0),
    50.0,
    "subgradients kept, n numbers each; fewer cost less memory and more evaluations",
)
.sizing_workspace();
const HISTORY: Spec = Spec::new(
    "history",
    Range::Whole(1.0, 1000.0),
    10.0,
    "M: the line search compares with the mean of this many past values",
);
const BETA: Spec =
    Spec::new("beta", Range::SHRINKING, 0.6, "the factor that shortens a step in the line search");
const SIGMA: Spec = Spec::new(
    "sigma",
    Range::FRACTION,
    1e-4,
    "the fraction of the predicted fall that the line search asks for",
)
.presets(1e-4, 0.85);

pub(super) const ALL: &[Spec] = &[
    cutting_planes::TOLERANCE,
    cutting_planes::MAX_EVALUATIONS,
    cutting_planes::THREADS,
    common::RELATIVE_TOLERANCE,
    ADAPT_LAMBDA,
    THREE_TERM,
    LAMBDA,
    LAMBDA_MAX,
    BUNDLE_SIZE,
    HISTORY,
    BETA,
    SIGMA,
];

pub(super) fn check(statement: &Statement, options: &Options) -> Result<(), Error> {
    if statement.has(Request::Prox) || Settings::new(options).can_reach_conjugate() {
        return Ok(());
    }
    let user = "conjugate directions, which need a finite `lambda_max` or `adapt_lambda` = 0";
    refuse_unused(options, &[HISTORY, BETA, SIGMA], user)
}

pub(super) struct Settings {
    pub adapts: bool,
    pub three_term: bool,
    lambda: f64,
    pub lambda_max: f64,
    pub history: usize,
    pub beta: f64,
    pub sigma: f64,
}

impl Settings {
    pub fn new(options: &Options) -> Self {
        Self {
            adapts: options.is_on(&ADAPT_LAMBDA),
            three_term: options.is_on(&THREE_TERM),
            lambda: options.number(&LAMBDA),
            lambda_max: options.number(&LAMBDA_MAX),
            history: options.count(&HISTORY),
            beta: options.number(&BETA),
            sigma: options.number(&SIGMA),
        }
    }

    /// False if a run on subgradients takes proximal steps to the end.
    pub fn can_reach_conjugate(&self) -> bool {
        !self.adapts || self.lambda_max.is_finite()
    }

    pub fn first_lambda(&self, automatic: f64) -> f64 {
        let chosen = if self.lambda > 0.0 { self.lambda } else { automatic };
        chosen.clamp(f64::MIN_POSITIVE.min(self.lambda_max), self.lambda_max.min(f64::MAX))
    }
}
