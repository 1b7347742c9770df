function [x, fval, exitflag, output, run] = as_matlab(kind, names, given, takes_flag, extra)
    % Solves from the arguments of one of MATLAB's solvers: `given` in the order of `names`, or one
    % problem struct. `extra` is a struct of further options. It adds the bounds to output.lambda.
    problem = struct('x0', [], 'lb', [], 'ub', [], 'options', []);
    if isscalar(given) && isstruct(given{1})
        given = given{1};
        for name = fieldnames(given)'
            problem.(strrep(strrep(name{1}, 'ineq', ''), 'objective', 'fun')) = given.(name{1});
        end
    elseif numel(given) < 2 || numel(given) > numel(names)
        error('nonsmooth:argument', 'pass %s', strjoin(names, ', '));
    else
        for k = 1:numel(given)
            problem.(names{k}) = given{k};
        end
    end
    for name = intersect(fieldnames(problem)', {'A', 'b', 'Aeq', 'beq', 'nonlcon'})
        extra.(name{1}) = problem.(name{1});
    end
    options = nonsmooth.internal.with_options(problem.options, extra);
    run = nonsmooth.internal.create(kind, problem.fun, problem.x0, problem.lb, problem.ub, options);
    [x, fval, exitflag, output] = nonsmooth.internal.finish(run, takes_flag);
    if ~isempty(run.shape) && prod(run.shape) == numel(output.residual)
        output.residual = reshape(output.residual, run.shape);
    end
    output.lambda.lower = on_bound(x, problem.lb);
    output.lambda.upper = on_bound(x, problem.ub);
end

function multipliers = on_bound(x, bound)
    % The library estimates none for the bounds, so those that may not be 0 are NaN.
    multipliers = zeros(numel(x), 1);
    if ~isempty(bound)
        multipliers(x(:) == bound(:)) = NaN;
    end
end
