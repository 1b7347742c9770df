function [x, fval, exitflag, output] = result(run)
    % The best point so far, and how the run stands.
    if nargout < 4
        [x, fval, exitflag] = nonsmooth_mex('result', run.id);
        return
    end
    [x, fval, exitflag, output] = nonsmooth_mex('result', run.id);
    output.funcCount = output.evaluations + run.extra_calls;
    output.firstorderopt = output.stationarity;
    output.constrviolation = output.violation;
    output.residual(end - run.stated.absolute + 1:end) = [];
    counts = zeros(1, 4);
    if ~isempty(run.limits)
        counts = run.limits.counts;
    end
    output.lambda = cell2struct(mat2cell(output.multipliers, counts, 1), ...
                                {'ineqlin'; 'eqlin'; 'ineqnonlin'; 'eqnonlin'});
end
