function varargout = minimize(varargin)
    %MINIMIZE Minimise one function that may have kinks.
    %   [X, FVAL, EXITFLAG, OUTPUT] = nonsmooth.minimize(FUN, X0, LB, UB, OPTIONS)
    %
    %   Minimises FVAL = FUN(X) within LB <= X <= UB. With OPTIONS.subgradient = true,
    %   [F, G] = FUN(X) gives a subgradient too. With OPTIONS.prox = true, [P, F] = FUN(X, LAMBDA)
    %   gives the proximal point and the value there.
    %
    %   LB, UB and OPTIONS may be [] or left out. EXITFLAG is 1 for success, 0 at a limit, -1 if
    %   stopped, and lower for a failure. See `help nonsmooth.Solver` for OPTIONS and OUTPUT, and
    %   run nonsmooth.describe for each algorithm's own options.
    %
    %   Example:
    %       fun = @(x) deal(sum(abs(x - 1)), sign(x - 1));
    %       x = nonsmooth.minimize(fun, [3; -2], [], [], struct('subgradient', true))
    %
    %   See also nonsmooth.minimax, nonsmooth.sumabs.
    [varargout{1:max(nargout, 1)}] = nonsmooth.internal.solve('minimize', varargin{:});
end
