//! The options. The paper prints no value for any constant, so those of `paper` are ours.

use crate::methods::cutting_planes::{self, Oracle, refuse_unused};
use crate::numerics::quasi_newton::Metric;
use crate::options::{Options, Range, Spec, common};
use crate::problem::Statement;
use crate::status::Error;

/// The pairs of the automatic metric, where a dense one is not affordable.
const AUTOMATIC_PAIRS: usize = 20;

pub(super) const KEEP_CUTS: Spec = Spec::improvement(
    "keep_cuts",
    "keep subgradients across iterations, and combine them in the BFGS metric; 0 is the printed method",
)
.sizing_workspace();
pub(super) const LINE_SEARCH: Spec = Spec::new(
    "line_search",
    Range::Switch,
    1.0,
    "search along a line when the trust-region step is not enough; in `paper`, 1 is Ltrust and 0 is Ntrust",
);
const MEMORY: Spec = Spec::new(
    "memory",
    Range::Whole(-1.0, 1000.0),
    -1.0,
    "pairs kept by L-BFGS; 0 is a dense matrix, and -1 is dense up to n = 5000 if that fits, and else 20 pairs",
)
.presets(-1.0, 0.0)
.sizing_workspace();
const BUNDLE_SIZE: Spec = Spec::new(
    "bundle_size",
    Range::Whole(0.0, 10_000.0),
    0.0,
    "subgradients kept, at least 2; more cost time and save evaluations; 0 is n / 5, from 20 to 50",
)
.presets(0.0, 100.0)
.sizing_workspace();
const INITIAL_RADIUS: Spec = Spec::new(
    "initial_radius",
    Range::Closed(0.0, f64::MAX),
    0.0,
    "the first radius, in units of the scale; 0 is a tenth of max(1, |x0|), or 1 if x0 is zero",
)
.presets(0.0, 1.0);
pub(super) const MAX_RADIUS: Spec =
    Spec::new("max_radius", Range::Above(0.0, f64::INFINITY), f64::INFINITY, "the largest radius")
        .presets(f64::INFINITY, 1e3);
/// The paper's Lemma 4.1 needs c1 >= 1 - (1 - c2) / 2, and 0.55 is the least such value.
pub(super) const C1: Spec = Spec::new(
    "c1",
    Range::FRACTION,
    1e-4,
    "the fraction of the predicted fall that a step must achieve",
)
.presets(1e-4, 0.55);
pub(super) const C2: Spec =
    Spec::new("c2", Range::FRACTION, 0.1, "printed method: accept a step whose ratio exceeds this");
pub(super) const C3: Spec =
    Spec::new("c3", Range::FRACTION, 0.75, "printed method: widen the radius above this ratio");
pub(super) const C4: Spec = Spec::new(
    "c4",
    Range::Open(1.0, f64::INFINITY),
    2.0,
    "printed method: the factor that widens the radius",
);
pub(super) const THETA_RADIUS: Spec = Spec::new(
    "theta_radius",
    Range::SHRINKING,
    0.5,
    "printed method: the factor that shrinks the radius",
);
pub(super) const DELTA: Spec = Spec::new(
    "delta",
    Range::FRACTION,
    1e-4,
    "printed method: at first, a subgradient is short below this fraction of the longest seen",
);
pub(super) const THETA_DELTA: Spec = Spec::new(
    "theta_delta",
    Range::SHRINKING,
    0.5,
    "printed method: the factor that shrinks delta",
);
pub(super) const BACKTRACK: Spec = Spec::new(
    "backtrack",
    Range::SHRINKING,
    0.5,
    "printed method: the factor that shortens a step in the line search",
);

pub(super) const ALL: &[Spec] = &[
    cutting_planes::TOLERANCE,
    cutting_planes::MAX_EVALUATIONS,
    cutting_planes::THREADS,
    common::RELATIVE_TOLERANCE,
    KEEP_CUTS,
    LINE_SEARCH,
    MEMORY,
    BUNDLE_SIZE,
    INITIAL_RADIUS,
    MAX_RADIUS,
    C1,
    C2,
    C3,
    C4,
    THETA_RADIUS,
    DELTA,
    THETA_DELTA,
    BACKTRACK,
];

pub(super) fn check(_: &Statement, options: &Options) -> Result<(), Error> {
    if options.is_on(&KEEP_CUTS) {
        let printed = [C2, C3, C4, THETA_RADIUS, DELTA, THETA_DELTA, BACKTRACK];
        refuse_unused(options, &printed, "`keep_cuts` = 0, as in the paper preset")?;
    } else {
        refuse_unused(options, &[MEMORY], "`keep_cuts` = 1, as in the default preset")?;
    }
    if options.count(&BUNDLE_SIZE) == 1 {
        return Err(Error::option(
            "option `bundle_size` is 1; it must be at least 2, or 0 to leave the choice",
        ));
    }
    options.check_order(&C2, &C3)?;
    options.check_order(&INITIAL_RADIUS, &MAX_RADIUS)
}

/// The number of L-BFGS pairs, or 0 for the dense metric.
pub(super) fn pairs(statement: &Statement, options: &Options) -> usize {
    let is_automatic = options.number(&MEMORY) < 0.0;
    if is_automatic && !Metric::can_be_dense(statement.n) {
        AUTOMATIC_PAIRS
    } else {
        options.count(&MEMORY)
    }
}

/// The size of the bundle. Below n = 250, the QP of 50 cuts would cost more than the metric.
pub(super) fn capacity(statement: &Statement, options: &Options) -> usize {
    match options.count(&BUNDLE_SIZE) {
        0 => (statement.n / 5).clamp(20, 50),
        chosen => chosen,
    }
}

pub(super) fn initial_radius(options: &Options, oracle: &Oracle) -> f64 {
    let chosen = options.number(&INITIAL_RADIUS);
    let certificate = &oracle.progress.certificate;
    // A start at zero says nothing of the size of x, and multipliers are seldom below 1.
    let is_at_zero = oracle.x().iter().all(|&x| x == 0.0);
    let automatic = if is_at_zero { 1.0 } else { certificate.first_radius() };
    let automatic = automatic.min(options.number(&MAX_RADIUS));
    if chosen > 0.0 { chosen } else { automatic }
}
