function [x, fval, exitflag, output] = fsolve(varargin)
    %FSOLVE Solve FUN(X) = 0, with the arguments and outputs of MATLAB's FSOLVE.
    %   [X, FVAL, EXITFLAG, OUTPUT] = nonsmooth.fsolve(FUN, X0, OPTIONS)
    %
    %   FVAL is FUN(X). EXITFLAG is -2 at a minimum of norm(FVAL) that is no root: where an entry
    %   is above 1e-6, and above any TolFun. See `help nonsmooth.Solver` for OPTIONS and OUTPUT.
    %
    %   Example:
    %       x = nonsmooth.fsolve(@(x) abs(x) - 2, 0.5)
    %
    %   See also nonsmooth.leastsquares.
    [x, ~, exitflag, output, run] = nonsmooth.internal.as_matlab('leastsquares', {'fun', 'x0', 'options'}, ...
                                                                 varargin, nargout >= 3, struct());
    fval = output.residual;
    % FSOLVE's own default for TolFun.
    largest_at_a_root = max(1e-6, nonsmooth_mex('get', run.id, 'tolerance'));
    if exitflag > 0 && ~(norm(fval(:), Inf) <= largest_at_a_root)
        exitflag = -2;
        output.message = sprintf('no root: an entry of fun is %.3g at %s', norm(fval(:), Inf), output.message);
        if run.stated.notifies || ~(nargout >= 3 || run.stated.is_quiet)
            fprintf('nonsmooth has found %s\n', output.message);
        end
    end
end
