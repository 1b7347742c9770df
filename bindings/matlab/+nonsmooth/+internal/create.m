function run = create(kind, fun, x0, varargin)
    % States a problem and starts its run. The solver is freed with the last copy of the result.
    if nargin < 3 || nargin > 6
        error('nonsmooth:argument', 'pass fun and x0, and then at most lb, ub and options');
    elseif exist('nonsmooth_mex', 'file') ~= 3
        error('nonsmooth:build', 'the gateway is not built; run build_nonsmooth');
    end
    % In the order of their numbers in nonsmooth.h.
    kinds = {'leastsquares', 'complementarity', 'sumabs', 'maxabs', 'minimax', 'minimize'};
    kind_number = find(strcmp(kind, kinds));
    if ~isscalar(kind_number)
        error('nonsmooth:argument', 'kind must be one of %s', strjoin(kinds, ', '));
    end
    varargin(end + 1:3) = {[]};
    x0 = nonsmooth.internal.numbers('x0', x0);
    n = numel(x0);
    if n == 0
        error('nonsmooth:argument', 'x0 is empty; give each variable a start');
    end
    lb = optional('lb', varargin{1}, n);
    ub = optional('ub', varargin{2}, n);
    [stated, passed] = nonsmooth.internal.read_options(varargin{3});
    scale = optional('scale', stated.scale, n);
    is_scalar = strcmp(kind, 'minimize');
    ask = nonsmooth.internal.requests();
    [functions, joint] = nonsmooth.internal.assign_functions(as_handle(fun), stated, is_scalar, ask);

    id = nonsmooth_mex('new');
    run = struct('id', id, 'n', n, 'functions', {functions}, 'joint', joint, ...
                 'kept', {{{NaN}, {NaN}}}, 'extra_calls', 0, 'monitor', stated.monitor, 'ask', ask);
    run.cleanup = release(id);
    first = [];
    if is_scalar
        m = 1;
    elseif strcmp(kind, 'complementarity')
        m = n;
    else
        [run, first, m] = learn_size(run, x0, lb, ub);
    end
    nonsmooth_mex('state', id, kind_number, x0, m, find(~cellfun('isempty', functions)));
    nonsmooth_mex('bounds', id, lb, ub);
    state_pattern(id, stated.pattern, m, n);
    nonsmooth_mex('choose', id, stated.algorithm, scale);
    for k = 1:size(passed, 2)
        nonsmooth.internal.set_option(id, passed{:, k});
    end
    nonsmooth_mex('start', id, x0);
    if ~isempty(first)
        [request, x, parameter] = nonsmooth_mex('ask', id);
        if request == first.request && parameter == 0 && all(x(:) == first.x(:))
            nonsmooth_mex('tell', id, first.values);
            run.extra_calls = 0;
        end
    end
end

function values = optional(name, values, n)
    if ~isempty(values)
        values = nonsmooth.internal.numbers(name, values, n);
    end
end

function cleanup = release(id)
    % Made here, so that the handle captures nothing but the id.
    cleanup = onCleanup(@() nonsmooth_mex('free', id));
end

function fun = as_handle(fun)
    if (ischar(fun) || isstring(fun)) && ~isempty(fun)
        fun = str2func(char(fun));
    elseif ~(isa(fun, 'function_handle') || isempty(fun))
        error('nonsmooth:argument', 'fun has class %s; pass a function handle', class(fun));
    end
end

function [run, first, m] = learn_size(run, x, lb, ub)
    % Calls the function where the run will start, and keeps the answer for its first request.
    ask = run.ask;
    if ~isempty(lb)
        x(x(:) < lb) = lb(x(:) < lb);
    end
    if ~isempty(ub)
        x(x(:) > ub) = ub(x(:) > ub);
    end
    request = ask.residual;
    inputs = {x};
    if isempty(run.functions{request})
        request = ask.smoothing;
        inputs = {x, 0};
    end
    fun = run.functions{request};
    if isempty(fun) || ~all(isfinite(x(:))) || (~isempty(lb) && any(x(:) < lb))
        % The library will say what is wrong.
        [first, m] = deal([], 1);
        return
    end
    if run.joint(request)
        [values, jacobian] = fun(inputs{:});
        run.kept{1} = {[request; 0; x(:)], jacobian};
    else
        values = fun(inputs{:});
    end
    run.extra_calls = 1;
    first = struct('request', request, 'x', x, 'values', {values});
    m = numel(values);
end

function state_pattern(id, pattern, m, n)
    if isempty(pattern)
        return
    elseif ~(isnumeric(pattern) || islogical(pattern)) || ~isequal(size(pattern), [m, n])
        error('nonsmooth:option', 'JacobPattern is a %s %s; pass a %d by %d matrix', ...
              mat2str(size(pattern)), class(pattern), m, n);
    end
    [rows, columns] = find(pattern);
    nonsmooth_mex('pattern', id, rows, columns);
end
