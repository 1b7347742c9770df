function watch(run, state)
    % Calls the monitor after an iteration, and each OutputFcn in every state: 'init', 'iter' and
    % 'done'. Any of them may stop the run.
    [best, ~, ~, output] = nonsmooth.internal.result(run);
    x = nonsmooth_mex('iterate', run.id);
    stop = strcmp(state, 'iter') && ~isempty(run.stated.monitor) && asks_to_stop(run.stated.monitor, x, output);
    functions = run.stated.outputfcn;
    if ~iscell(functions)
        functions = repmat({functions}, 1, ~isempty(functions));
    end
    for k = 1:numel(functions)
        values = struct('iteration', output.iterations, 'funccount', output.funcCount, ...
                        'fval', output.objective, 'residual', output.residual, ...
                        'resnorm', sum(output.residual.^2), 'firstorderopt', output.stationarity, ...
                        'constrviolation', output.violation);
        stop = asks_to_stop(functions{k}, best, values, state) || stop;
    end
    if stop
        nonsmooth_mex('cancel', run.id);
    end
end

function stop = asks_to_stop(fun, varargin)
    % No output is demanded, so a function may have none, and FPRINTF does not give its count.
    returned = {};
    [returned{1:0}] = feval(fun, varargin{:});
    stop = ~isempty(returned) && isequal(returned{1}, true);
end
