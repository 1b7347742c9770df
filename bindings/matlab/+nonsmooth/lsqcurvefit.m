function varargout = lsqcurvefit(fun, x0, xdata, ydata, varargin)
    %LSQCURVEFIT A model fitted to data, with the arguments and outputs of MATLAB's LSQCURVEFIT.
    %   [X, RESNORM, RESIDUAL, EXITFLAG, OUTPUT, LAMBDA, J] = ...
    %       nonsmooth.lsqcurvefit(FUN, X0, XDATA, YDATA, LB, UB, OPTIONS)
    %
    %   Fits FUN(X, XDATA) to YDATA. What follows YDATA is as in nonsmooth.lsqnonlin.
    %
    %   Example:
    %       x = nonsmooth.lsqcurvefit(@(x, t) x * t, 1, [1, 2], [2, 4])
    %
    %   See also nonsmooth.curvefit, nonsmooth.lsqnonlin.
    if nargin == 1 && isstruct(fun)
        problem = fun;
        problem.objective = nonsmooth.internal.misfit(fun.objective, fun.xdata, fun.ydata, [], false);
        given = {problem};
    elseif nargin < 4
        error('nonsmooth:argument', 'pass fun, x0, xdata and ydata');
    else
        given = [{nonsmooth.internal.misfit(fun, xdata, ydata, [], false), x0}, varargin];
    end
    [varargout{1:max(nargout, 1)}] = nonsmooth.lsqnonlin(given{:});
end
