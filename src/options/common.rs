//! The options that every algorithm has.
//!
//! A method's own table may list one of these again, with `presets` or `meaning` changed.

use super::{Range, Spec};

const UNLIMITED: f64 = f64::INFINITY;
/// Seeds above this are not whole numbers in a double.
const LARGEST_SEED: f64 = (1u64 << 53) as f64;

pub(crate) const TOLERANCE: Spec =
    Spec::common("tolerance", Range::Closed(0.0, 1.0), 1e-8, "threshold of the convergence test");
pub(crate) const TARGET: Spec = Spec::common(
    "target",
    Range::Closed(f64::NEG_INFINITY, UNLIMITED),
    f64::NEG_INFINITY,
    "end with success once the objective is at most this",
);
pub(crate) const MAX_ITERATIONS: Spec = Spec::common(
    "max_iterations",
    Range::Whole(0.0, UNLIMITED),
    UNLIMITED,
    "end after this many iterations",
);
pub(crate) const MAX_EVALUATIONS: Spec = Spec::common(
    "max_evaluations",
    Range::Whole(1.0, UNLIMITED),
    UNLIMITED,
    "never exceed this many calls, counting differences but not Jacobians",
);
pub(crate) const MAX_SECONDS: Spec = Spec::common(
    "max_seconds",
    Range::Closed(0.0, UNLIMITED),
    UNLIMITED,
    "end once this much wall-clock time has passed since the start",
);
pub(crate) const SEED: Spec = Spec::common(
    "seed",
    Range::Whole(0.0, LARGEST_SEED),
    0.0,
    "picks the points of `starts` and of the derivative check",
);
pub(crate) const THREADS: Spec = Spec::common(
    "threads",
    Range::Whole(1.0, 1024.0),
    1.0,
    "cores for large products and factorisations; your functions stay on the calling thread",
);
pub(crate) const VERBOSITY: Spec = Spec::common(
    "verbosity",
    Range::Whole(0.0, 3.0),
    0.0,
    "to standard error: 1 prints how the run ended, 2 each iteration too, 3 each evaluation too",
);
pub(crate) const CHECK_DERIVATIVES: Spec = Spec::common(
    "check_derivatives",
    Range::Switch,
    0.0,
    "first compare your Jacobian or subgradient with differences near the start",
);

pub(crate) const FEASIBILITY_TOLERANCE: Spec = Spec::common(
    "feasibility_tolerance",
    Range::Closed(0.0, f64::MAX),
    1e-8,
    "a point is feasible if no constraint is violated by more than this",
);
pub(crate) const BATCH_SIZE: Spec = Spec::common(
    "batch_size",
    Range::Whole(1.0, 1e6),
    1.0,
    "how many points you can evaluate side by side",
)
.sizing_workspace();

pub(crate) const NOISE: Spec = Spec::common(
    "noise",
    Range::Closed(0.0, 0.5),
    0.0,
    "the relative error in the values of F, such as 1e-6 for six digits; 0 means: measure it",
);

pub(crate) const STARTS: Spec = Spec::common(
    "starts",
    Range::Whole(1.0, 1e9),
    1.0,
    "make this many runs, from x0 and then from drawn points, and keep the best",
)
.sizing_workspace();
pub(crate) const STATISTICS: Spec = Spec::common(
    "statistics",
    Range::Switch,
    0.0,
    "end a fit by taking the Jacobian at its best point, for the covariance and standard errors",
);

pub(super) const ALL: [Spec; 14] = [
    TOLERANCE,
    TARGET,
    MAX_ITERATIONS,
    MAX_EVALUATIONS,
    MAX_SECONDS,
    SEED,
    THREADS,
    VERBOSITY,
    CHECK_DERIVATIVES,
    FEASIBILITY_TOLERANCE,
    BATCH_SIZE,
    NOISE,
    STARTS,
    STATISTICS,
];

/// Not in `ALL`: only the two subgradient methods list it, but the verdict reads it too.
pub(crate) const RELATIVE_TOLERANCE: Spec = Spec::new(
    "relative_tolerance",
    Range::Closed(0.0, 1.0),
    0.0,
    "the certificate may also leave a fall in f of this times |f|",
);
