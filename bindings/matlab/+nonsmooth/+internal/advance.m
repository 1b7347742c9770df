function [run, running] = advance(run, once)
    % Answers the solver's requests until the run ends or, if once is true, an iteration does.
    id = run.id;
    ask = run.ask;
    [request, x, parameter] = nonsmooth_mex('ask', id);
    while request ~= ask.ended
        if request == ask.progress
            if ~isempty(run.monitor)
                consult_monitor(run, x);
            end
            if once
                break
            end
            [request, x, parameter] = nonsmooth_mex('ask', id);
            continue
        end
        fun = run.functions{request};
        if run.joint(request)
            [run, request, x, parameter] = answer_jointly(run, fun, request, x, parameter);
        elseif request == ask.subgradient
            [f, g] = fun(x);
            [request, x, parameter] = nonsmooth_mex('tell', id, g, f);
        elseif request == ask.prox
            [p, f] = fun(x, parameter);
            [request, x, parameter] = nonsmooth_mex('tell', id, p, f);
        elseif request == ask.smoothing || request == ask.smoothing_jacobian
            [request, x, parameter] = nonsmooth_mex('tell', id, fun(x, parameter));
        else
            % Differences spend their time in this loop, so it holds one statement.
            same = request;
            while request == same
                [request, x, parameter] = nonsmooth_mex('tell', id, fun(x));
            end
        end
    end
    running = request ~= ask.ended;
end

function [run, request, x, parameter] = answer_jointly(run, fun, request, x, parameter)
    % fun returns values and Jacobian, which is kept for a request at the same point. The last two
    % are kept, since a method may try one more point and then turn back.
    % Each is {[request; parameter; x], Jacobian}, or {NaN}.
    [latest, older] = run.kept{:};
    is_smoothed = request >= run.ask.smoothing;
    of_values = run.ask.residual + 2 * is_smoothed;
    while request == of_values
        if is_smoothed
            [values, jacobian] = fun(x, parameter);
        else
            [values, jacobian] = fun(x);
        end
        older = latest;
        latest = {[request; parameter; x(:)], jacobian};
        [request, x, parameter] = nonsmooth_mex('tell', run.id, values);
    end
    run.kept = {latest, older};
    if request ~= of_values + 1
        return
    end
    place = [of_values; parameter; x(:)];
    if all(latest{1} == place)
        jacobian = latest{2};
    elseif all(older{1} == place)
        jacobian = older{2};
    else
        inputs = {x, parameter};
        [~, jacobian] = fun(inputs{1:1 + is_smoothed});
        run.extra_calls = run.extra_calls + 1;
    end
    [request, x, parameter] = nonsmooth_mex('tell', run.id, jacobian);
end

function consult_monitor(run, x)
    [~, ~, ~, output] = nonsmooth.internal.result(run);
    stop = run.monitor(x, output);
    if ~((islogical(stop) || isnumeric(stop)) && isscalar(stop))
        error('nonsmooth:argument', 'the monitor returned a %s %s; return true or false', ...
              mat2str(size(stop)), class(stop));
    elseif stop
        nonsmooth_mex('cancel', run.id);
    end
end
