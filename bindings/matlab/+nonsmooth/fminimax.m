function [x, fval, maxfval, exitflag, output, lambda] = fminimax(varargin)
    %FMINIMAX Minimax, with the arguments and outputs of MATLAB's FMINIMAX.
    %   [X, FVAL, MAXFVAL, EXITFLAG, OUTPUT, LAMBDA] = ...
    %       nonsmooth.fminimax(FUN, X0, A, B, AEQ, BEQ, LB, UB, NONLCON, OPTIONS)
    %
    %   FVAL is FUN(X). With GradObj, the gradients come as a column for each function.
    %   See `help nonsmooth.Solver` for OPTIONS and OUTPUT.
    %
    %   Example:
    %       x = nonsmooth.fminimax(@(x) [sum(x.^2), sum((x - 2).^2)], [3, -1])
    %
    %   See also nonsmooth.minimax.
    names = {'fun', 'x0', 'A', 'b', 'Aeq', 'beq', 'lb', 'ub', 'nonlcon', 'options'};
    [x, maxfval, exitflag, output] = nonsmooth.internal.as_matlab('minimax', names, varargin, ...
                                                                  nargout >= 4, struct());
    fval = output.residual;
    lambda = output.lambda;
end
