function varargout = solve(kind, fun, x0, lb, ub, options, varargin)
    % The whole of one call.
    if nargin < 3 || nargin > 6
        error('nonsmooth:argument', 'pass fun and x0, and then at most lb, ub and options');
    elseif nargout > 4
        error('nonsmooth:argument', ['nonsmooth.%s returns [x, fval, exitflag, output]; for the ', ...
                                     'outputs of lsqnonlin or fminimax, call nonsmooth.lsqnonlin ', ...
                                     'or nonsmooth.fminimax'], kind);
    elseif nargin < 6
        options = [];
        if nargin < 5
            ub = [];
        end
        if nargin < 4
            lb = [];
        end
    end
    run = nonsmooth.internal.create(kind, fun, x0, lb, ub, options);
    [varargout{1:max(nargout, 1)}] = nonsmooth.internal.finish(run, nargout >= 3);
end
