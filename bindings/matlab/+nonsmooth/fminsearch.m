function [x, fval, exitflag, output] = fminsearch(varargin)
    %FMINSEARCH Minimise without derivatives, with the arguments of MATLAB's FMINSEARCH.
    %   [X, FVAL, EXITFLAG, OUTPUT] = nonsmooth.fminsearch(FUN, X0, OPTIONS)
    %
    %   See `help nonsmooth.Solver` for OPTIONS and OUTPUT.
    %
    %   Example:
    %       x = nonsmooth.fminsearch(@(x) sum(abs(x - [1, 2])), [0, 0])
    %
    %   See also nonsmooth.minimize.
    [x, fval, exitflag, output] = nonsmooth.internal.as_matlab('minimize', {'fun', 'x0', 'options'}, ...
                                                               varargin, nargout >= 3, struct());
end
