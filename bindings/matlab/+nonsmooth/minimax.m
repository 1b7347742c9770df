function varargout = minimax(varargin)
    %MINIMAX Minimise the largest of several functions.
    %   [X, FVAL, EXITFLAG, OUTPUT] = nonsmooth.minimax(FUN, X0, LB, UB, OPTIONS)
    %
    %   Minimises FVAL = max(FUN(X)) within LB <= X <= UB. No derivatives are needed.
    %   With OPTIONS.jacobian = true, [F, J] = FUN(X) gives the Jacobian too, with a row for each
    %   function; GradObj takes a column for each. nonsmooth.fminimax has the outputs of FMINIMAX.
    %
    %   LB, UB and OPTIONS may be [] or left out. EXITFLAG is 1 for success, 0 at a limit, -1 if
    %   stopped, and lower for a failure. See `help nonsmooth.Solver` for OPTIONS and OUTPUT, and
    %   run nonsmooth.describe for each algorithm's own options.
    %
    %   Example:
    %       fun = @(x) [sum(x.^2), sum((x - 2).^2)];
    %       x = nonsmooth.minimax(fun, [3, -1])
    %
    %   See also nonsmooth.maxabs, nonsmooth.minimize.
    [varargout{1:max(nargout, 1)}] = nonsmooth.internal.solve('minimax', varargin{:});
end
