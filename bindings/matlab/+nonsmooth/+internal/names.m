function table = names()
    % Generated from src/ by `cargo run -p nonsmooth-generator`. Do not edit.
    % The library's constants by family, such as table.algorithms.direct_search.
    persistent known
    if isempty(known)
        known.kinds.least_squares = 1;
        known.kinds.complementarity = 2;
        known.kinds.sum_abs = 3;
        known.kinds.max_abs = 4;
        known.kinds.minimax = 5;
        known.kinds.minimize = 6;
        known.algorithms.auto = 0;
        known.algorithms.smoothing_filter = 1;
        known.algorithms.fischer_burmeister = 2;
        known.algorithms.direct_search = 3;
        known.algorithms.scaled_cg = 4;
        known.algorithms.subgradient_trust_region = 5;
        known.algorithms.prox_linear = 6;
        known.layouts.column_major = 0;
        known.layouts.row_major = 1;
        known.requests.progress = 0;
        known.requests.residual = 1;
        known.requests.jacobian = 2;
        known.requests.smoothing = 3;
        known.requests.smoothing_jacobian = 4;
        known.requests.objective = 5;
        known.requests.subgradient = 6;
        known.requests.prox = 7;
        known.losses.square = 1;
        known.losses.abs = 2;
        known.losses.quantile = 3;
        known.losses.huber = 4;
        known.losses.soft_l1 = 5;
        known.losses.cauchy = 6;
        known.statuses.ok = 0;
        known.statuses.running = 1;
        known.statuses.not_a_solution = 2;
        known.statuses.stalled = 3;
        known.statuses.unbounded = 4;
        known.statuses.iteration_limit = 5;
        known.statuses.evaluation_limit = 6;
        known.statuses.time_limit = 7;
        known.statuses.stopped = 8;
        known.statuses.infeasible = 9;
        known.statuses.error_argument = -1;
        known.statuses.error_option = -2;
        known.statuses.error_unsupported = -3;
        known.statuses.error_state = -4;
        known.statuses.error_undefined = -5;
        known.statuses.error_memory = -6;
        known.statuses.error_internal = -7;
        known.statuses.error_derivative = -8;
        known.statuses.error_file = -9;
    end
    table = known;
end
