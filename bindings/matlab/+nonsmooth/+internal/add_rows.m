function [fun, stated, limits] = add_rows(fun, stated, is_scalar, x)
    % Rewrites fun and its Jacobian where the options change its rows: for gradients by columns,
    % for FMINIMAX's absolute values, and for constraints, which follow in the order A, Aeq, c, ceq.
    % limits is [], or has their lower and upper limits, the count of each sort, and [A; Aeq].
    limits = [];
    has_constraints = ~isempty(stated.constraints) && ~isempty(x);
    if ~(has_constraints || stated.by_columns || stated.absolute > 0)
        return
    elseif isempty(fun) || ~isequal(stated.smoothing, false) || ~isequal(stated.prox, false)
        error('nonsmooth:option', 'constraints and GradObj need fun, and no smoothing or prox');
    end
    parts = struct('fun', fun, 'jacobian', stated.jacobian, 'by_columns', stated.by_columns, ...
                   'absolute', stated.absolute, 'matrix', zeros(0, numel(x)), 'nonlcon', [], ...
                   'has_gradients', isfield(stated, 'has_constraint_gradients') && ...
                                    stated.has_constraint_gradients, ...
                   'is_sparse', ~isempty(stated.pattern), 'is_scalar', is_scalar);
    if has_constraints
        [parts, limits] = read_constraints(parts, stated.constraints, x);
    end
    if is_scalar && isempty(limits)
        return
    elseif is_scalar
        [parts.jacobian, stated.subgradient] = deal(stated.subgradient, false);
    end
    fun = @(x) all_rows(parts, x);
    % Unless every row has a derivative, the library takes differences of them all.
    stated.jacobian = ~isequal(parts.jacobian, false) && (isempty(parts.nonlcon) || parts.has_gradients);
    if stated.jacobian && ~islogical(parts.jacobian) && isempty(parts.nonlcon)
        stated.jacobian = @(x) all_slopes(parts, parts.jacobian(x), x, []);
    end
end

function [parts, limits] = read_constraints(parts, given, x)
    [A, b] = linear(given, 'a', 'b', 'A', numel(x));
    [Aeq, beq] = linear(given, 'aeq', 'beq', 'Aeq', numel(x));
    parts.matrix = [A; Aeq];
    [c, ceq] = deal([]);
    if isfield(given, 'nonlcon')
        parts.nonlcon = given.nonlcon;
        if ischar(parts.nonlcon) || isstring(parts.nonlcon)
            parts.nonlcon = str2func(char(parts.nonlcon));
        elseif ~isa(parts.nonlcon, 'function_handle')
            error('nonsmooth:argument', 'nonlcon has class %s; pass a handle', class(parts.nonlcon));
        end
        [c, ceq] = nonlinear(parts, x);
    end
    limits = struct('lower', [-Inf(size(b)); beq; -Inf(numel(c), 1); zeros(numel(ceq), 1)], ...
                    'upper', [b; beq; zeros(numel(c) + numel(ceq), 1)], ...
                    'counts', [numel(b), numel(beq), numel(c), numel(ceq)], 'matrix', parts.matrix);
    if isempty(limits.lower)
        limits = [];
    end
end

function [matrix, side] = linear(given, matrix_key, side_key, name, n)
    [matrix, side] = deal(zeros(0, n), zeros(0, 1));
    if isfield(given, side_key)
        side = reshape(nonsmooth.internal.numbers(side_key, given.(side_key)), [], 1);
    end
    if isfield(given, matrix_key)
        matrix = given.(matrix_key);
    end
    if ~(isnumeric(matrix) || islogical(matrix)) || ~isreal(matrix) || ~isequal(size(matrix), [numel(side), n])
        error('nonsmooth:argument', '%s is a %s %s; with %d entries in %s, pass a real %d by %d matrix', ...
              name, mat2str(size(matrix)), class(matrix), numel(side), side_key, numel(side), n);
    end
    matrix = double(matrix);
end

function [c, ceq, gradients] = nonlinear(parts, x)
    [c, ceq, gradients] = deal([]);
    if parts.has_gradients && ~isempty(parts.nonlcon)
        [c, ceq, of_c, of_ceq] = parts.nonlcon(x);
        gradients = [of_c, of_ceq];
        if numel(gradients) ~= numel(x) * (numel(c) + numel(ceq)) || ...
           (~isempty(gradients) && size(gradients, 1) ~= numel(x))
            error('nonsmooth:argument', ['the gradients from nonlcon are %s; return %d rows, and a ', ...
                                         'column for each constraint'], mat2str(size(gradients)), numel(x));
        end
    elseif ~isempty(parts.nonlcon)
        [c, ceq] = parts.nonlcon(x);
    end
end

function [values, jacobian] = all_rows(parts, x)
    if isequal(parts.jacobian, true)
        [values, jacobian] = parts.fun(x);
    else
        values = parts.fun(x);
    end
    if parts.is_scalar && ~isscalar(values)
        error('nonsmooth:argument', 'the objective has %d entries; return 1', numel(values));
    end
    values = values(:);
    [c, ceq, gradients] = nonlinear(parts, x);
    values = [values; -values(1:parts.absolute); parts.matrix * x(:); c(:); ceq(:)];
    if nargout > 1
        if ~islogical(parts.jacobian)
            jacobian = parts.jacobian(x);
        end
        jacobian = all_slopes(parts, jacobian, x, gradients);
    end
end

function jacobian = all_slopes(parts, jacobian, x, gradients)
    if parts.by_columns
        jacobian = jacobian.';
    end
    if isvector(jacobian) && numel(jacobian) == numel(x)
        jacobian = jacobian(:).';
    elseif size(jacobian, 2) ~= numel(x)
        sides = {'column', 'row'};
        error('nonsmooth:argument', 'the derivatives have %d %ss; return one for each of the %d variables', ...
              size(jacobian, 2), sides{1 + parts.by_columns}, numel(x));
    end
    matrix = parts.matrix;
    if ~parts.is_sparse
        matrix = full(matrix);
    end
    jacobian = [jacobian; -jacobian(1:parts.absolute, :); matrix; gradients.'];
end
