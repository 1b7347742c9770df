function [run, running] = advance(run, once)
    % Answers the solver's requests until the run ends or, if once is true, an iteration does.
    id = run.id;
    ask = run.ask;
    ended = -1;
    [request, x, parameter] = nonsmooth_mex('ask', id, once || run.is_watched);
    while request ~= ended
        if request == ask.progress
            if run.is_watched
                nonsmooth.internal.watch(run, 'iter');
            end
            if once
                break
            end
            [request, x, parameter] = nonsmooth_mex('ask', id, true);
            continue
        end
        fun = run.functions{request};
        if run.stated.parallel && request ~= ask.jacobian && request ~= ask.smoothing_jacobian
            [request, x, parameter] = answer_in_parallel(run, fun, request, x, parameter);
        elseif run.joint(request)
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
    running = request ~= ended;
end

function [run, request, x, parameter] = answer_jointly(run, fun, request, x, parameter)
    % fun returns values and Jacobian, which is kept for a request at the same point. The last two
    % are kept, since a method may try one more point and then turn back.
    % Each is {[request; parameter; x], Jacobian}, or {NaN}.
    [latest, older] = run.kept{:};
    ask = run.ask;
    is_smoothed = request == ask.smoothing || request == ask.smoothing_jacobian;
    of_values = ask.residual;
    of_jacobian = ask.jacobian;
    if is_smoothed
        of_values = ask.smoothing;
        of_jacobian = ask.smoothing_jacobian;
    end
    while request == of_values || request == of_jacobian
        place = [of_values; parameter; x(:)];
        if request == of_jacobian && all(latest{1} == place)
            answer = latest{2};
        elseif request == of_jacobian && all(older{1} == place)
            answer = older{2};
        else
            if is_smoothed
                [answer, jacobian] = fun(x, parameter);
            else
                [answer, jacobian] = fun(x);
            end
            older = latest;
            latest = {place, jacobian};
            if request == of_jacobian
                answer = jacobian;
                run.extra_calls = run.extra_calls + 1;
            end
        end
        [request, x, parameter] = nonsmooth_mex('tell', run.id, answer);
    end
    run.kept = {latest, older};
end

function [request, x, parameter] = answer_in_parallel(run, fun, request, x, parameter)
    % Evaluates the whole of the batch that x begins, and then tells its points in turn.
    points = nonsmooth_mex('batch', run.id);
    ask = run.ask;
    inputs = repmat({parameter}, 1, request == ask.smoothing || request == ask.prox);
    outputs = 1 + (run.joint(request) || request == ask.subgradient || request == ask.prox);
    shape = size(x);
    answers = cell(1, size(points, 2));
    parfor k = 1:size(points, 2)
        answers{k} = outputs_of(fun, outputs, [{reshape(points(:, k), shape)}, inputs]);
    end
    % The gateway takes the values, and then any f.
    order = 1;
    if request == ask.subgradient
        order = [2, 1];
    elseif request == ask.prox
        order = [1, 2];
    end
    asked = request;
    for k = 1:numel(answers)
        if request == asked && isequal(x(:), points(:, k))
            [request, x, parameter] = nonsmooth_mex('tell', run.id, answers{k}{order});
        end
    end
end

function outputs = outputs_of(fun, count, inputs)
    outputs = cell(1, count);
    [outputs{:}] = fun(inputs{:});
end
