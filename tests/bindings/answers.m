function answers(path)
    % The MATLAB twin of answers.c.
    calls = {@nonsmooth.leastsquares, @nonsmooth.complementarity, @nonsmooth.sumabs, ...
             @nonsmooth.maxabs, @nonsmooth.minimax, @nonsmooth.minimize};
    names = nonsmooth.internal.names();
    algorithms = fieldnames(names.algorithms);
    statuses = {'NSO_OK', 'NSO_RUNNING', 'NSO_NOT_A_SOLUTION', 'NSO_STALLED', 'NSO_UNBOUNDED', ...
                'NSO_ITERATION_LIMIT', 'NSO_EVALUATION_LIMIT'};
    sizes = [3, 2, 3, 3, 3, 1];
    lines = strsplit(strtrim(fileread(path)), newline());
    for k = 2:numel(lines)
        words = strsplit(lines{k});
        kind = str2double(words{1});
        [fun, options] = state(words{4}, sizes(kind), strcmp(words{3}, 'paper'));
        options.algorithm = algorithms{str2double(words{2}) + 1};
        options.preset = words{3};
        options.max_evaluations = 200;
        bounds = {[], []};
        if words{5} == '1'
            bounds = {[0.25, -Inf], [1.25, 4]};
        end
        [x, fval, ~, output] = feval(calls{kind}, fun, [0.5, 3], bounds{:}, options);
        fprintf('%d %d %d %.17g %.17g %.17g\n', find(strcmp(output.status, statuses)) - 1, ...
                output.iterations, output.evaluations, fval, x);
    end
end

function [fun, options] = state(functions, m, apart)
    % Each function is given as a second output of fun or, if apart, as a handle of its own.
    options = struct();
    fun = @(x) smoothing(x, 0, m);
    is_sparse = ~isempty(strfind(functions, 'sparse'));
    has_jacobian = is_sparse || ~isempty(strfind(functions, 'dense'));
    if is_sparse
        pattern = [1, 1; 1, 1; 1, 0];
        options.JacobPattern = pattern(1:m, :);
    end
    if strncmp(functions, 'smoothing', 9) && apart
        fun = [];
        options.smoothing = @(x, mu) smoothing(x, mu, m);
        if has_jacobian
            options.smoothing_jacobian = @(x, mu) sparse(slopes(x, mu, m));
        end
    elseif strncmp(functions, 'smoothing', 9)
        fun = @(x, mu) smoothing(x, mu, m);
        options.smoothing = true;
        options.jacobian = has_jacobian;
    elseif has_jacobian && apart
        options.jacobian = @(x) sparse(slopes(x, 0, m));
    elseif has_jacobian
        options.jacobian = true;
    elseif strcmp(functions, 'subgradient') && apart
        options.subgradient = @subgradient;
    elseif strcmp(functions, 'subgradient')
        fun = @(x) deal(smoothing(x, 0, 1), subgradient(x));
        options.subgradient = true;
    elseif strcmp(functions, 'prox') && apart
        options.prox = @prox;
    elseif strcmp(functions, 'prox')
        fun = @prox;
        options.prox = true;
    end
end

function value = soft_abs(t, mu)
    value = sqrt(t * t + mu * mu);
end

function [r, J] = smoothing(x, mu, m)
    if m == 1
        r = soft_abs(x(1) - 1, mu) + 2 * soft_abs(x(2) + 0.5, mu);
    else
        r = [x(1) * x(1) + soft_abs(x(2), mu) - 3, x(1) * x(2) - 1, x(1) - 2];
        r = r(1:m);
        J = slopes(x, mu, m);
    end
end

function J = slopes(x, mu, m)
    J = [2 * x(1), 0; x(2), x(1); 1, 0];
    if x(2) ~= 0
        J(1, 2) = x(2) / soft_abs(x(2), mu);
    end
    J = J(1:m, :);
end

function g = subgradient(x)
    g = [1, 2] .* (1 - 2 * (x < [1, -0.5]));
end

function [p, f] = prox(x, lambda)
    p = min(max([1, -0.5], x - [1, 2] * lambda), x + [1, 2] * lambda);
    f = smoothing(p, 0, 1);
end
