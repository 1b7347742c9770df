function [functions, joint] = assign_functions(fun, stated, is_scalar, ask)
    % functions{r} answers request r. joint(r) says that it returns values and Jacobian together.
    % A subgradient's function returns [f, g], and a prox's returns [p, f].
    functions = cell(1, ask.prox);
    joint = false(1, ask.prox);
    if stated.is_plain && ~is_scalar && ~isempty(fun)
        % The usual case, apart because the checks below take as long as a small solve.
        functions{ask.residual} = fun;
        if ~islogical(stated.jacobian)
            functions{ask.jacobian} = stated.jacobian;
        elseif stated.jacobian
            functions{ask.jacobian} = fun;
            joint([ask.residual, ask.jacobian]) = true;
        end
        return
    end
    if is_true(stated.smoothing) + is_true(stated.prox) + is_true(stated.subgradient) > 1
        error('nonsmooth:option', 'only one of smoothing, prox and subgradient can describe fun');
    end
    if is_true(stated.smoothing)
        if is_given(stated.jacobian) && is_given(stated.smoothing_jacobian)
            error('nonsmooth:option', 'fun is the smoothing, so give its Jacobian only once');
        elseif is_given(stated.jacobian)
            [stated.smoothing_jacobian, stated.jacobian] = deal(stated.jacobian, false);
        end
        [stated.smoothing, fun] = deal(fun, []);
    elseif is_true(stated.prox)
        [stated.prox, fun] = deal(fun, []);
    end
    if isempty(fun) && (is_given(stated.jacobian) || is_given(stated.subgradient))
        error('nonsmooth:option', 'a jacobian or subgradient needs a fun of x alone');
    end

    if is_given(stated.smoothing)
        functions{ask.smoothing} = stated.smoothing;
    elseif is_given(stated.smoothing_jacobian)
        error('nonsmooth:option', 'option smoothing_jacobian needs a smoothing');
    end
    if is_given(stated.prox) && isempty(fun)
        functions{ask.prox} = stated.prox;
    elseif is_given(stated.prox)
        functions{ask.prox} = @(x, lambda) prox_and_value(stated.prox, fun, x, lambda);
    end
    if ~is_scalar && is_given(stated.subgradient)
        error('nonsmooth:argument', 'only minimize takes a subgradient; use the option jacobian');
    elseif is_true(stated.subgradient)
        functions{ask.subgradient} = fun;
        functions{ask.objective} = @(x) first_of_two(fun, x);
    elseif is_given(stated.subgradient)
        functions{ask.subgradient} = @(x) deal(fun(x), stated.subgradient(x));
        functions{ask.objective} = fun;
    elseif ~is_scalar
        functions{ask.residual} = fun;
    elseif ~is_given(stated.prox)
        functions{ask.objective} = fun;
    end

    jacobians = {stated.jacobian, stated.smoothing_jacobian};
    values = [ask.residual, ask.smoothing];
    slopes = [ask.jacobian, ask.smoothing_jacobian];
    for k = 1:2
        if is_true(jacobians{k})
            functions{slopes(k)} = functions{values(k)};
            joint([values(k), slopes(k)]) = true;
        elseif is_given(jacobians{k})
            functions{slopes(k)} = jacobians{k};
        end
    end
    if is_scalar && is_given(stated.jacobian)
        error('nonsmooth:option', 'minimize takes no jacobian; use the option subgradient');
    end
end

function yes = is_true(value)
    yes = islogical(value) && value;
end

function yes = is_given(value)
    yes = ~islogical(value) || value;
end

function f = first_of_two(fun, x)
    [f, ~] = fun(x);
end

function [p, f] = prox_and_value(prox, fun, x, lambda)
    p = prox(x, lambda);
    f = NaN;
    if numel(p) == numel(x)
        f = fun(reshape(p, size(x)));
    end
end
