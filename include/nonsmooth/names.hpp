// Generated from src/ by `cargo run -p nonsmooth-generator`. Do not edit.
// clang-format off
#ifndef NONSMOOTH_NAMES_HPP
#define NONSMOOTH_NAMES_HPP

#include <cstdint>

#include "../nonsmooth.h"

namespace nonsmooth {

// nonsmooth.h explains each value of these enumerations.

enum class Kind : std::int32_t {
    least_squares = NSO_LEAST_SQUARES,
    complementarity = NSO_COMPLEMENTARITY,
    sum_abs = NSO_SUM_ABS,
    max_abs = NSO_MAX_ABS,
    minimax = NSO_MAX,
    minimize = NSO_MINIMIZE,
};

enum class Algorithm : std::int32_t {
    automatic = NSO_AUTO,
    smoothing_filter = NSO_SMOOTHING_FILTER,
    fischer_burmeister = NSO_FISCHER_BURMEISTER,
    direct_search = NSO_DIRECT_SEARCH,
    scaled_cg = NSO_SCALED_CG,
    subgradient_trust_region = NSO_SUBGRADIENT_TRUST_REGION,
    prox_linear = NSO_PROX_LINEAR,
};

enum class Layout : std::int32_t {
    column_major = NSO_COLUMN_MAJOR,
    row_major = NSO_ROW_MAJOR,
};

enum class Request : std::int32_t {
    progress = NSO_ASK_PROGRESS,
    residual = NSO_ASK_RESIDUAL,
    jacobian = NSO_ASK_JACOBIAN,
    smoothing = NSO_ASK_SMOOTHING,
    smoothing_jacobian = NSO_ASK_SMOOTHING_JACOBIAN,
    objective = NSO_ASK_OBJECTIVE,
    subgradient = NSO_ASK_SUBGRADIENT,
    prox = NSO_ASK_PROX,
};

enum class Loss : std::int32_t {
    square = NSO_LOSS_SQUARE,
    abs = NSO_LOSS_ABS,
    quantile = NSO_LOSS_QUANTILE,
    huber = NSO_LOSS_HUBER,
    soft_l1 = NSO_LOSS_SOFT_L1,
    cauchy = NSO_LOSS_CAUCHY,
};

enum class Status : std::int32_t {
    ok = NSO_OK,
    running = NSO_RUNNING,
    not_a_solution = NSO_NOT_A_SOLUTION,
    stalled = NSO_STALLED,
    unbounded = NSO_UNBOUNDED,
    iteration_limit = NSO_ITERATION_LIMIT,
    evaluation_limit = NSO_EVALUATION_LIMIT,
    time_limit = NSO_TIME_LIMIT,
    stopped = NSO_STOPPED,
    infeasible = NSO_INFEASIBLE,
    error_argument = NSO_ERROR_ARGUMENT,
    error_option = NSO_ERROR_OPTION,
    error_unsupported = NSO_ERROR_UNSUPPORTED,
    error_state = NSO_ERROR_STATE,
    error_undefined = NSO_ERROR_UNDEFINED,
    error_memory = NSO_ERROR_MEMORY,
    error_internal = NSO_ERROR_INTERNAL,
    error_derivative = NSO_ERROR_DERIVATIVE,
    error_file = NSO_ERROR_FILE,
};

/// The figures that every method has.
struct Counters {
    double objective; ///< the objective at the best point
    double stationarity; ///< what the convergence test bounds
    std::int64_t iterations; ///< the iterations
    std::int64_t evaluations; ///< every call but a Jacobian's
    std::int64_t jacobians; ///< the calls of a Jacobian
    std::int64_t factorizations; ///< the matrices factored
    double violation; ///< the largest violation of a constraint
    std::int64_t rounds; ///< the batches of calls
    std::int64_t replayed; ///< the evaluations that the journal answered
    std::int64_t agreeing; ///< the runs that reached the best objective
    double variance; ///< the factor of the inverse of J'J
    double seconds; ///< the time on the wall clock since the start
};

namespace detail {
constexpr int request_count = 8;

template <class Get> Counters read_counters(Get get) {
    return {
        get("objective"),
        get("stationarity"),
        static_cast<std::int64_t>(get("iterations")),
        static_cast<std::int64_t>(get("evaluations")),
        static_cast<std::int64_t>(get("jacobians")),
        static_cast<std::int64_t>(get("factorizations")),
        get("violation"),
        static_cast<std::int64_t>(get("rounds")),
        static_cast<std::int64_t>(get("replayed")),
        static_cast<std::int64_t>(get("agreeing")),
        get("variance"),
        get("seconds"),
    };
}
} // namespace detail

} // namespace nonsmooth

#endif
