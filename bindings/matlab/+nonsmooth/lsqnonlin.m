function [x, resnorm, residual, exitflag, output, lambda, jacobian] = lsqnonlin(varargin)
    %LSQNONLIN Least squares, with the arguments and outputs of MATLAB's LSQNONLIN.
    %   [X, RESNORM, RESIDUAL, EXITFLAG, OUTPUT, LAMBDA, J] = nonsmooth.lsqnonlin(FUN, X0, LB, UB, OPTIONS)
    %   [...] = nonsmooth.lsqnonlin(FUN, X0, LB, UB, A, B, AEQ, BEQ, NONLCON, OPTIONS)
    %
    %   RESNORM is the whole sum of squares. See `help nonsmooth.Solver` for OPTIONS and OUTPUT.
    %
    %   Example:
    %       x = nonsmooth.lsqnonlin(@(x) abs(x) - 2, 0.5, 0, 1)
    %
    %   See also nonsmooth.leastsquares, nonsmooth.lsqcurvefit.
    names = {'fun', 'x0', 'lb', 'ub', 'A', 'b', 'Aeq', 'beq', 'nonlcon', 'options'};
    if nargin == 5
        names = names([1:4, end]);
    end
    extra = struct();
    if nargout >= 7
        extra.statistics = true;
    end
    [x, ~, exitflag, output] = nonsmooth.internal.as_matlab('leastsquares', names, varargin, ...
                                                            nargout >= 4, extra);
    if nargout >= 7
        jacobian = sparse(output.jacobian);
    end
    residual = output.residual;
    resnorm = sum(residual(:).^2);
    % The library's multipliers are for half of RESNORM.
    lambda = structfun(@(half) 2 * half, output.lambda, 'UniformOutput', false);
end
