function run = create(kind, fun, x0, lb, ub, options)
    % States a problem and starts its run. The solver is freed with the last copy of the result.
    % A small solve spends most of its time here, so the usual case passes few statements.
    persistent names
    if isempty(names)
        if exist('nonsmooth_mex', 'file') ~= 3
            error('nonsmooth:build', 'the gateway is not built; run build_nonsmooth');
        end
        names = nonsmooth.internal.names();
        names.kinds = cell2struct(struct2cell(names.kinds), strrep(fieldnames(names.kinds), '_', ''));
    end
    if ~isfield(names.kinds, kind)
        error('nonsmooth:argument', 'kind must be one of %s', strjoin(fieldnames(names.kinds)', ', '));
    end
    x0 = nonsmooth.internal.numbers('x0', x0);
    n = numel(x0);
    if n == 0
        error('nonsmooth:argument', 'x0 is empty; give each variable a start');
    end
    x = x0;
    if ~(isempty(lb) && isempty(ub) && all(isfinite(x0(:))))
        [lb, ub, x] = first_point(x0, lb, ub, strcmp(kind, 'complementarity'));
    end
    if ~isa(fun, 'function_handle')
        fun = as_handle(fun);
    end
    [stated, passed] = nonsmooth.internal.read_options(options, kind);
    is_scalar = strcmp(kind, 'minimize');
    limits = [];
    if ~stated.is_plain
        [fun, stated, limits] = nonsmooth.internal.add_rows(fun, stated, is_scalar, x);
    end
    ask = names.requests;
    [functions, joint] = nonsmooth.internal.assign_functions(fun, stated, is_scalar && isempty(limits), ask);

    id = nonsmooth_mex('new');
    run = struct('id', id, 'n', n, 'functions', {functions}, 'joint', joint, 'ask', ask, ...
                 'kept', {{{NaN}, {NaN}}}, 'extra_calls', 0, 'stated', stated, 'limits', limits, ...
                 'is_watched', ~(isempty(stated.monitor) && isempty(stated.outputfcn)), ...
                 'shape', [], 'cleanup', release(id));
    first = {};
    if is_scalar
        m = 1;
    elseif strcmp(kind, 'complementarity')
        m = n;
    else
        [run, first, m] = learn_size(run, x);
    end
    nonsmooth_mex('state', id, names.kinds.(kind), x0, m, find(~cellfun('isempty', functions)), lb, ub);
    if stated.is_plain
        nonsmooth_mex('choose', id, stated.algorithm, []);
    else
        nonsmooth.internal.state_the_rest(id, stated, limits, m, n);
    end
    for k = 1:size(passed, 2)
        nonsmooth.internal.set_option(id, passed{:, k});
    end
    % It says whether the run's first request took the answer that is at hand.
    run.extra_calls = run.extra_calls - nonsmooth_mex('start', id, x0, first{:});
end

function cleanup = release(id)
    % Made here, so that the handle captures nothing but the id.
    cleanup = onCleanup(@() nonsmooth_mex('free', id));
end

function fun = as_handle(fun)
    if (ischar(fun) || isstring(fun)) && ~isempty(fun)
        fun = str2func(char(fun));
    elseif ~isempty(fun)
        error('nonsmooth:argument', 'fun has class %s; pass a function handle', class(fun));
    end
end

function [lb, ub, x] = first_point(x, lb, ub, has_zero_below)
    % x is where the run will start, or [] if the library will refuse x0 or the bounds.
    lb = nonsmooth.internal.numbers('lb', lb, numel(x));
    ub = nonsmooth.internal.numbers('ub', ub, numel(x));
    is_valid = all(isfinite(x(:))) && ~any(isnan([lb(:); ub(:)]));
    if ~isempty(lb)
        x(:) = max(x(:), lb);
    elseif has_zero_below
        x = max(x, 0);
    end
    if ~isempty(ub)
        x(:) = min(x(:), ub);
    end
    if ~is_valid || ~all(isfinite(x(:))) || (~isempty(lb) && any(x(:) < lb))
        x = [];
    end
end

function [run, first, m] = learn_size(run, x)
    % Calls the function where the run will start, and keeps the answer for its first request.
    request = run.ask.residual;
    inputs = {x};
    if isempty(run.functions{request})
        request = run.ask.smoothing;
        inputs = {x, 0};
    end
    fun = run.functions{request};
    first = {};
    m = 0;
    if isempty(fun) || isempty(x)
        % The library will say what is wrong.
        m = 1;
    elseif ~isempty(run.stated.journal)
        % A resumed run repeats no call.
        m = nonsmooth_mex('journal_size', run.stated.journal);
    end
    if m > 0
        return
    elseif run.joint(request)
        [values, jacobian] = fun(inputs{:});
        run.kept{1} = {[request; 0; x(:)], jacobian};
    else
        values = fun(inputs{:});
    end
    run.extra_calls = 1;
    first = {request, x, values};
    run.shape = size(values);
    m = numel(values);
    if ~isempty(run.limits)
        m = m - numel(run.limits.lower);
    end
end
