function varargout = leastsquares(varargin)
    %LEASTSQUARES Least squares, where the residuals may have kinks.
    %   [X, FVAL, EXITFLAG, OUTPUT] = nonsmooth.leastsquares(FUN, X0, LB, UB, OPTIONS)
    %
    %   Minimises FVAL = sum(FUN(X).^2) / 2 within LB <= X <= UB. That is half of what LSQNONLIN
    %   reports. With OPTIONS.jacobian = true, [F, J] = FUN(X) gives the Jacobian too.
    %   nonsmooth.lsqnonlin has the arguments and the outputs of LSQNONLIN.
    %
    %   LB, UB and OPTIONS may be [] or left out. EXITFLAG is 1 for success, 0 at a limit, -1 if
    %   stopped, and lower for a failure. See `help nonsmooth.Solver` for OPTIONS and OUTPUT, and
    %   run nonsmooth.describe for each algorithm's own options.
    %
    %   Example:
    %       fun = @(x) [abs(x(1)) + x(2) - 3; x(1) - x(2) - 1];
    %       x = nonsmooth.leastsquares(fun, [0.5; 0])
    %
    %   See also nonsmooth.sumabs, nonsmooth.smooth.
    [varargout{1:max(nargout, 1)}] = nonsmooth.internal.solve('leastsquares', varargin{:});
end
