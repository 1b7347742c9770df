function varargout = finish(run, takes_flag)
    % Runs to the end, and returns the result. A failure is printed unless the flag is taken.
    stated = run.stated;
    if isempty(stated.outputfcn)
        run = nonsmooth.internal.advance(run, false);
    else
        nonsmooth.internal.watch(run, 'init');
        run = nonsmooth.internal.advance(run, false);
        nonsmooth.internal.watch(run, 'done');
    end
    [varargout{1:max(nargout, 3)}] = nonsmooth.internal.result(run);
    exitflag = varargout{3};
    if exitflag < 1 && exitflag ~= -1 && (stated.notifies || ~(takes_flag || stated.is_quiet))
        [~, ~, ~, output] = nonsmooth.internal.result(run);
        fprintf('nonsmooth has not converged: %s\n', output.message);
    end
end
