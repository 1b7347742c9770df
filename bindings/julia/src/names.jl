# Generated from src/ by `cargo run -p nonsmooth-generator`. Do not edit.

const KINDS = (
    least_squares = CAPI.NSO_LEAST_SQUARES,
    complementarity = CAPI.NSO_COMPLEMENTARITY,
    sum_abs = CAPI.NSO_SUM_ABS,
    max_abs = CAPI.NSO_MAX_ABS,
    minimax = CAPI.NSO_MAX,
    minimize = CAPI.NSO_MINIMIZE,
)

const ALGORITHMS = (
    auto = CAPI.NSO_AUTO,
    smoothing_filter = CAPI.NSO_SMOOTHING_FILTER,
    fischer_burmeister = CAPI.NSO_FISCHER_BURMEISTER,
    direct_search = CAPI.NSO_DIRECT_SEARCH,
    scaled_cg = CAPI.NSO_SCALED_CG,
    subgradient_trust_region = CAPI.NSO_SUBGRADIENT_TRUST_REGION,
    prox_linear = CAPI.NSO_PROX_LINEAR,
)

const LAYOUTS = (
    column_major = CAPI.NSO_COLUMN_MAJOR,
    row_major = CAPI.NSO_ROW_MAJOR,
)

const REQUESTS = (
    progress = CAPI.NSO_ASK_PROGRESS,
    residual = CAPI.NSO_ASK_RESIDUAL,
    jacobian = CAPI.NSO_ASK_JACOBIAN,
    smoothing = CAPI.NSO_ASK_SMOOTHING,
    smoothing_jacobian = CAPI.NSO_ASK_SMOOTHING_JACOBIAN,
    objective = CAPI.NSO_ASK_OBJECTIVE,
    subgradient = CAPI.NSO_ASK_SUBGRADIENT,
    prox = CAPI.NSO_ASK_PROX,
)

const LOSSES = (
    square = CAPI.NSO_LOSS_SQUARE,
    abs = CAPI.NSO_LOSS_ABS,
    quantile = CAPI.NSO_LOSS_QUANTILE,
    huber = CAPI.NSO_LOSS_HUBER,
    soft_l1 = CAPI.NSO_LOSS_SOFT_L1,
    cauchy = CAPI.NSO_LOSS_CAUCHY,
)

const STATUSES = (
    ok = CAPI.NSO_OK,
    running = CAPI.NSO_RUNNING,
    not_a_solution = CAPI.NSO_NOT_A_SOLUTION,
    stalled = CAPI.NSO_STALLED,
    unbounded = CAPI.NSO_UNBOUNDED,
    iteration_limit = CAPI.NSO_ITERATION_LIMIT,
    evaluation_limit = CAPI.NSO_EVALUATION_LIMIT,
    time_limit = CAPI.NSO_TIME_LIMIT,
    stopped = CAPI.NSO_STOPPED,
    infeasible = CAPI.NSO_INFEASIBLE,
    error_argument = CAPI.NSO_ERROR_ARGUMENT,
    error_option = CAPI.NSO_ERROR_OPTION,
    error_unsupported = CAPI.NSO_ERROR_UNSUPPORTED,
    error_state = CAPI.NSO_ERROR_STATE,
    error_undefined = CAPI.NSO_ERROR_UNDEFINED,
    error_memory = CAPI.NSO_ERROR_MEMORY,
    error_internal = CAPI.NSO_ERROR_INTERNAL,
    error_derivative = CAPI.NSO_ERROR_DERIVATIVE,
    error_file = CAPI.NSO_ERROR_FILE,
)

const COUNTERS = (
    objective = Float64, # the objective at the best point
    stationarity = Float64, # what the convergence test bounds
    iterations = Int, # the iterations
    evaluations = Int, # every call but a Jacobian's
    jacobians = Int, # the calls of a Jacobian
    factorizations = Int, # the matrices factored
    violation = Float64, # the largest violation of a constraint
    rounds = Int, # the batches of calls
    replayed = Int, # the evaluations that the journal answered
    agreeing = Int, # the runs that reached the best objective
    variance = Float64, # the factor of the inverse of J'J
    seconds = Float64, # the time on the wall clock since the start
)

# What a Julia user types where a message speaks C.
const WORDS = """
set its sparsity=give jac_prototype
with a sparsity=with jac_prototype
to the sparsity=to jac_prototype
, or the layout=, or its transposition
, or the order of the triplets=
describing the solver=Nonsmooth.describe
set or declare=give
NSO_AUTO=:auto
NSO_SMOOTHING_FILTER=:smoothing_filter
NSO_FISCHER_BURMEISTER=:fischer_burmeister
NSO_DIRECT_SEARCH=:direct_search
NSO_SCALED_CG=:scaled_cg
NSO_SUBGRADIENT_TRUST_REGION=:subgradient_trust_region
NSO_PROX_LINEAR=:prox_linear
NSO_LOSS_SQUARE=:square
NSO_LOSS_ABS=:abs
NSO_LOSS_QUANTILE=:quantile
NSO_LOSS_HUBER=:huber
NSO_LOSS_SOFT_L1=:soft_l1
NSO_LOSS_CAUCHY=:cauchy
"""
