function [fun, omitted] = misfit(model, t, y, weights, omits)
    % The weighted residual of model(p, t), over the complete rows. It passes on a Jacobian too.
    if ischar(model) || isstring(model)
        model = str2func(char(model));
    end
    y = nonsmooth.internal.numbers('ydata', y);
    m = numel(y);
    if isempty(weights)
        weights = ones(m, 1);
    elseif numel(weights) ~= m
        error('nonsmooth:argument', 'weights has %d entries; pass %d, as ydata has', numel(weights), m);
    end
    weights = nonsmooth.internal.numbers('weights', weights(:));
    is_gap = [~isfinite(y(:)), false(m, 1), ~isfinite(weights)];
    if isinteger(t)
        t = double(t);
    elseif isnumeric(t) && (size(t, 1) == m || numel(t) == m)
        is_gap(:, 2) = any(~isfinite(reshape(t, m, [])), 2);
    elseif isnumeric(t) && size(t, 2) == m
        is_gap(:, 2) = any(~isfinite(t), 1);
    end
    [row, column] = find(is_gap, 1);
    names = {'ydata', 'xdata', 'weights'};
    if ~(isempty(row) || omits)
        error('nonsmooth:argument', ['%s has a missing or infinite value in %d rows, first at ', ...
                                     'position %d; nonsmooth.curvefit leaves them out with the ', ...
                                     'option omit_missing'], names{column}, sum(is_gap(:, column)), row);
    end
    weights(any(is_gap, 2)) = 0;
    row = find(weights < 0, 1);
    if ~isempty(row)
        error('nonsmooth:argument', 'weights(%d) is %g; give a positive number', row, weights(row));
    elseif ~any(weights)
        error('nonsmooth:argument', 'ydata has no complete row; give some data');
    end
    omitted = find(weights == 0);
    kept = find(weights);
    roots = sqrt(weights(kept));
    fun = @(p) residual(p, model, t, y, kept, roots);
end

function [r, J] = residual(p, model, t, y, kept, roots)
    if nargout > 1
        [values, J] = model(p, t);
        if size(J, 1) == numel(y)
            J = spdiags(roots, 0, numel(kept), numel(kept)) * J(kept, :);
        end
    else
        values = model(p, t);
    end
    if numel(values) ~= numel(y)
        error('nonsmooth:argument', 'the model returns %d values; return %d, as ydata has', ...
              numel(values), numel(y));
    end
    r = values(:) - y(:);
    r = roots .* r(kept);
    if numel(r) == numel(y)
        r = reshape(r, size(y));
    end
end
