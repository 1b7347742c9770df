function habits()
    % What users of MATLAB's own solvers expect.
    warning('off', 'nonsmooth:ignored');
    checks = {@their_options_are_taken, @their_outputs_come_in_their_order, @gradients_by_columns, ...
              @a_failure_is_printed_unless_its_flag_is_taken, @only_true_stops_a_run, ...
              @the_direct_search_takes_a_function_with_a_subgradient, @parfor_gives_the_same_run, ...
              @a_finished_run_replays_with_no_call, @settings_reach_a_run_that_has_not_moved, ...
              @a_curve_fit_has_standard_errors, @a_dual_gives_the_primal_solution};
    for k = 1:numel(checks)
        feval(checks{k});
        assert(nonsmooth_mex('count') == 0, '%s leaked a solver', func2str(checks{k}));
    end
end

function near(x, wanted)
    assert(isequal(size(x), size(wanted)) && norm(x(:) - wanted(:)) < 1e-4, 'got %s', mat2str(x));
end

function identifier = failure_of(fun)
    identifier = '';
    try
        fun();
    catch failure
        identifier = failure.identifier;
    end
end

function [r, J] = rosenbrock(x)
    r = [10 * (x(2) - x(1)^2); 1 - x(1)];
    J = [-20 * x(1), 10; -1, 0];
end

function their_options_are_taken()
    modern = struct('MaxIterations', 99, 'MaxFunctionEvaluations', 999, 'FunctionTolerance', 1e-9, ...
                    'OptimalityTolerance', 1e-9, 'StepTolerance', 1e-9, 'CheckGradients', true, ...
                    'SpecifyObjectiveGradient', true, 'Algorithm', 'levenberg-marquardt');
    older = struct('TolX', 1e-9, 'FunValCheck', 'on', 'FinDiffType', 'central', 'Display', 'notify', ...
                   'DerivativeCheck', 'off');
    for options = {optimset('fsolve'), optimset('fminsearch'), older, StandInOptions(), modern}
        [x, ~, ~, flag, output] = nonsmooth.lsqnonlin(@rosenbrock, [-1.2; 1], [], [], options{1});
        assert(flag == 1 && norm(x - 1) < 1e-3);
    end
    assert(output.jacobians > 0);
    listing = StandInOptions();
    listing.MaxIterations = 1;
    [~, ~, flag] = nonsmooth.leastsquares(@rosenbrock, [-1.2; 1], [], [], listing);
    assert(flag == 0);
    before = warning('error', 'nonsmooth:ignored');
    assert(strcmp(failure_of(@() nonsmooth.fsolve(@sin, 3, older)), 'nonsmooth:ignored'));
    warning(before);
    printed = evalc('nonsmooth.fsolve(@sin, 3, struct(''Display'', ''iter-detailed''));');
    assert(strncmp(printed, 'iteration 1', 11));
end

function five_outputs()
    [~, ~, ~, ~, ~] = nonsmooth.leastsquares(@sin, 3);
end

function their_outputs_come_in_their_order()
    [x, resnorm, residual, flag, output, lambda] = nonsmooth.lsqnonlin(@(x) [x - 3, 2], 0, [], 1);
    near([x, resnorm, residual, flag], [1, 8, -2, 2, 1]);
    assert(output.funcCount > 0 && lambda.lower == 0 && isempty(lambda.ineqlin));
    [x, fval, flag] = nonsmooth.fsolve(struct('objective', @(x) x.^2 - [1, 4], 'x0', [2, 3], 'solver', 'fsolve'));
    near([x, fval, flag], [1, 2, 0, 0, 1]);
    [~, fval, flag] = nonsmooth.fsolve(@(x) x^2 + 1, 1);
    assert(flag < 0 && fval >= 1);
    [x, fval, maxfval, flag] = nonsmooth.fminimax(@(x) (x - [0, 4]).^2, 9, [], [], [], [], 3, []);
    near([x, fval, maxfval, flag], [3, 9, 1, 9, 1]);
    [x, fval] = nonsmooth.fminimax(@(x) x - [1; 9], 0, [], [], [], [], [], [], [], struct('MinAbsMax', 2));
    near([x; fval], [5; 4; -4]);
    assert(strcmp(failure_of(@five_outputs), 'nonsmooth:argument'));
end

function gradients_by_columns()
    % The matrix is square and not symmetric, so its transpose would pass unseen.
    slopes = [1, 2; -3, -1];
    fun = @(x) deal(slopes * x + sum(x.^2), (slopes + 2 * [x'; x'])');
    options = struct('GradObj', 'on', 'DerivativeCheck', 'on');
    x = nonsmooth.fminimax(fun, [1; 1], [], [], [], [], [], [], [], options);
    near(x, [0.3; -0.4]);
    near(nonsmooth.minimax(fun, [1; 1], [], [], options), x);
end

function a_failure_is_printed_unless_its_flag_is_taken()
    call = 'nonsmooth.leastsquares(@rosenbrock, [-1; 1], [], [], optimset(''MaxIter'', 1%s));';
    assert(~isempty(strfind(evalc(['x = ', sprintf(call, '')]), 'max_iterations')));
    assert(isempty(evalc(['[x, f, flag] = ', sprintf(call, '')])));
    assert(isempty(evalc(['x = ', sprintf(call, ', ''Display'', ''off''')])));
end

function say_nothing(~, ~)
end

function stop = record(states, values, state)
    states(state) = values.iteration;
    stop = values.iteration == 2;
end

function only_true_stops_a_run()
    for monitor = {@(x, output) fprintf('%g\n', output.objective), @say_nothing, @(x, output) x}
        options = struct('monitor', monitor); %#ok<NASGU>
        evalc('[x, ~, flag] = nonsmooth.leastsquares(@rosenbrock, [-1; 1], [], [], options);');
        near([x; flag], [1; 1; 1]);
    end
    states = containers.Map();
    options = optimset('OutputFcn', @(x, values, state) record(states, values, state));
    [~, ~, flag] = nonsmooth.fsolve(@rosenbrock, [-1; 1], options);
    assert(flag == -1 && isequal([states('init'), states('iter'), states('done')], [0, 2, 2]));
end

function the_direct_search_takes_a_function_with_a_subgradient()
    options = struct('algorithm', 'direct_search', 'subgradient', @sign);
    near(nonsmooth.minimize(@(x) sum(abs(x)), [3; 2], 1, [], options), [1; 1]);
    options.subgradient = true;
    near(nonsmooth.minimize(@(x) deal(sum(abs(x)), sign(x)), [3; 2], 1, [], options), [1; 1]);
end

function parfor_gives_the_same_run()
    for jacobian = [false, true]
        options = struct('batch_size', 4, 'jacobian', jacobian);
        [x, ~, ~, alone] = nonsmooth.leastsquares(@rosenbrock, [-1.2, 1], [], [], options);
        options.UseParallel = true;
        [y, ~, ~, together] = nonsmooth.leastsquares(@rosenbrock, [-1.2, 1], [], [], options);
        assert(isequal(x, y) && alone.evaluations == together.evaluations);
        assert(jacobian || together.rounds < together.evaluations);
    end
    options = struct('subgradient', true, 'parallel', true);
    near(nonsmooth.minimize(@(x) deal(sum(abs(x - 1)), sign(x - 1)), [3; 2], [], [], options), [1; 1]);
end

function a_finished_run_replays_with_no_call()
    options = struct('journal', [tempname(), '.csv']);
    cleanup = onCleanup(@() delete(options.journal));
    x = nonsmooth.leastsquares(@rosenbrock, [-1.2; 1], [], [], options);
    [y, ~, ~, output] = nonsmooth.leastsquares(@(x) error('called'), [-1.2; 1], [], [], options);
    assert(isequal(x, y) && output.replayed == output.evaluations);
    assert(strcmp(failure_of(@() nonsmooth.sumabs(@rosenbrock, [0; 0], [], [], options)), 'nonsmooth:file'));
end

function settings_reach_a_run_that_has_not_moved()
    solver = nonsmooth.Solver('leastsquares', @(x) x - 1, 0);
    solver.setbounds([], 0.5);
    near(solver.solve(), 0.5);
    delete(solver);
end

function [y, J] = straight(p, t)
    y = p(1) + p(2) * t;
    J = [ones(numel(t), 1), t(:)];
end

function a_curve_fit_has_standard_errors()
    % The line through (0, 0), (1, 1), (2, 2) and (3, 4), whose variance is 0.15.
    t = [0, 1, 9, 2, 3, 7];
    y = [0, 1, NaN, 2, 4, 99];
    assert(strcmp(failure_of(@() nonsmooth.curvefit(@straight, [1, 1], t, y)), 'nonsmooth:argument'));
    for has_jacobian = [false, true]
        options = struct('weights', [4, 4, 4, 4, 4, 0], 'omit_missing', true, 'jacobian', has_jacobian);
        fit = nonsmooth.curvefit(@straight, [1, 1], t, y, options);
        near(fit.p, [-0.2, 1.3]);
        near(fit.covariance, [0.105, -0.045; -0.045, 0.03]);
        near(fit.omitted, [3; 6]);
        assert(~isempty(regexp(evalc('disp(fit)'), 'p\(2\) = 1.3 \+/- 0.173', 'once')));
    end
    [~, A] = straight([1, 1], 0:3);
    for options = {[], struct('JacobPattern', A)}
        [p, resnorm, ~, ~, output, ~, J] = nonsmooth.lsqcurvefit(@straight, [1; 1], 0:3, [0, 1, 2, 4], ...
                                                                 [], [], options{1});
        near([p; resnorm], [-0.2; 1.3; 0.3]);
        near(full(J), A);
        near(output.standard_errors, sqrt([0.105; 0.03]));
    end
end

function a_dual_gives_the_primal_solution()
    % Minimise x, for x in {0, 1} and 4 x >= 1.
    dual = @(u, x) deal(u * (4 * x - 1) - x, [4 * x - 1; x]);
    options = struct('subgradient', true, 'primal', 1);
    [~, ~, flag, output] = nonsmooth.minimize(@(u) dual(u, 4 * u > 1), 0, 0, [], options);
    assert(flag == 1 && abs(output.primal - 0.25) < 1e-5);
    options.primal = 2;
    assert(strcmp(failure_of(@() nonsmooth.minimize(@(u) dual(u, 0), 0, 0, [], options)), 'nonsmooth:argument'));
end
