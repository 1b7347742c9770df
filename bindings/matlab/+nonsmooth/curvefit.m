function fit = curvefit(model, p0, xdata, ydata, options)
    %CURVEFIT Fit a model to data, with standard errors.
    %   FIT = nonsmooth.curvefit(MODEL, P0, XDATA, YDATA, OPTIONS)
    %
    %   Fits MODEL(P, XDATA) to YDATA, from the parameters P0. FIT is a nonsmooth.Fit, which displays
    %   each parameter with its standard error. OPTIONS may be left out. It takes the fields of
    %   nonsmooth.Solver, such as loss for outliers and starts for a poor guess, and these:
    %
    %       weights       1 / sigma^2 for each observation; only their ratios count
    %       omit_missing  true leaves out each row with a NaN or an Inf, which is otherwise an error
    %       lb, ub        bounds on P
    %       jacobian      true if [Y, J] = MODEL(P, XDATA) gives the derivatives too
    %
    %   Example:
    %       fit = nonsmooth.curvefit(@(p, t) p(1) + p(2) * t, [1, 1], 0:3, [0, 1, 2, 4])
    %
    %   See also nonsmooth.lsqcurvefit, nonsmooth.leastsquares.
    if nargin < 4
        error('nonsmooth:argument', 'pass model, p0, xdata and ydata');
    elseif nargin < 5
        options = [];
    end
    options = nonsmooth.internal.with_options(options, struct('statistics', true));
    own = struct('weights', [], 'omit_missing', false, 'lb', [], 'ub', []);
    for name = fieldnames(options)'
        if isfield(own, lower(name{1}))
            own.(lower(name{1})) = options.(name{1});
            options = rmfield(options, name{1});
        elseif strcmpi(name{1}, 'jacobian') && isa(options.(name{1}), 'function_handle')
            error('nonsmooth:option', 'option jacobian is a handle; pass true, and let the model return [y, J]');
        end
    end
    [fun, omitted] = nonsmooth.internal.misfit(model, xdata, ydata, own.weights, isequal(own.omit_missing, true));
    [p, ~, exitflag, output] = nonsmooth.leastsquares(fun, p0, own.lb, own.ub, options);
    fit = nonsmooth.Fit(p, exitflag, output, omitted);
end
