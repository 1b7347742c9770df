function [x, fval, exitflag, output, lambda] = fmincon(varargin)
    %FMINCON Minimise under constraints, with the arguments of MATLAB's FMINCON.
    %   [X, FVAL, EXITFLAG, OUTPUT, LAMBDA] = ...
    %       nonsmooth.fmincon(FUN, X0, A, B, AEQ, BEQ, LB, UB, NONLCON, OPTIONS)
    %
    %   FUN and the constraints may have kinks, and their gradients may be subgradients.
    %   See `help nonsmooth.Solver` for OPTIONS and OUTPUT.
    %
    %   Example:
    %       x = nonsmooth.fmincon(@(x) sum(abs(x - 3)), [0; 0], [], [], [], [], [], [1; 2])
    %
    %   See also nonsmooth.minimize.
    names = {'fun', 'x0', 'A', 'b', 'Aeq', 'beq', 'lb', 'ub', 'nonlcon', 'options'};
    [x, fval, exitflag, output] = nonsmooth.internal.as_matlab('minimize', names, varargin, ...
                                                               nargout >= 3, struct());
    lambda = output.lambda;
end
