function interface()
    % What the MATLAB layer adds to the C interface.
    checks = {@an_error_arrives_unchanged, @a_sparse_jacobian_may_change_its_nonzeros, ...
              @solves_nest, @shapes_and_classes_are_taken, @no_call_is_wasted, @misuse_is_named, ...
              @a_bad_handle_is_an_error, @stepping_agrees_with_solving, ...
              @endings_and_progress_are_reported, @smoothings_are_exact_at_zero, ...
              @each_example_in_the_help_runs};
    for k = 1:numel(checks)
        feval(checks{k});
        assert(nonsmooth_mex('count') == 0, '%s leaked a solver', func2str(checks{k}));
    end
end

function refused(kind, words, fun, varargin)
    try
        fun(varargin{:});
    catch failure
        assert(strcmp(failure.identifier, ['nonsmooth:', kind]) && ...
               ~isempty(strfind(failure.message, words)), 'wanted %s and "%s", but got %s: %s', ...
               kind, words, failure.identifier, failure.message);
        return
    end
    error('no error about "%s"', words);
end

function [r, J] = rosenbrock(x)
    r = [10 * (x(2) - x(1)^2); 1 - x(1)];
    J = [-20 * x(1), 10; -1, 0];
end

function varargout = counted(calls, fun, x)
    % Counts in a map, and fails at call number calls('last').
    calls('count') = calls('count') + 1;
    if calls('count') == calls('last')
        error('mine:failure', '100%% at call %d', calls('count'));
    end
    [varargout{1:max(nargout, 1)}] = fun(x);
end

function calls = counter(last)
    calls = containers.Map({'count', 'last'}, [0, last]);
end

function an_error_arrives_unchanged()
    for algorithm = {'smoothing_filter', 'direct_search'}
        for k = 1:20
            calls = counter(k);
            failure = [];
            try
                nonsmooth.leastsquares(@(x) counted(calls, @(x) (x(1:2) - [5, -5]).^3, x), ...
                                       [-1, 1, 1], [-9, -9, 1], [9, 9, 1], ...
                                       struct('algorithm', algorithm));
            catch failure
            end
            assert(strcmp(failure.identifier, 'mine:failure') && calls('count') == k);
            assert(strcmp(failure.message, sprintf('100%% at call %d', k)));
        end
    end
end

function a_sparse_jacobian_may_change_its_nonzeros()
    fun = @(x) deal([x(1) - 1; x(1) * x(2) - 2], sparse([1, 0; x(2), x(1)]));
    before = warning('error', 'nonsmooth:dense');
    refused('dense', 'JacobPattern', @nonsmooth.leastsquares, fun, [0; 0], [], [], optimset('Jacobian', 'on'));
    warning('off', 'nonsmooth:dense');
    restore = onCleanup(@() warning(before));
    for pattern = {[], sparse([1, 0; 1, 1]), true(2)}
        options = struct('Jacobian', 'on', 'JacobPattern', pattern);
        assert(norm(nonsmooth.leastsquares(fun, [0; 0], [], [], options) - [1; 2]) < 1e-7);
    end
    options.JacobPattern = [1, 0; 1, 0];
    refused('argument', 'J(2, 2)', @nonsmooth.leastsquares, fun, [0; 0], [], [], options);
end

function f = nesting(x, lone)
    assert(isequal(nonsmooth.minimize(@(y) (y - 1)^2, 3), lone));
    clear('nonsmooth_mex');
    f = x^2;
end

function solves_nest()
    lone = nonsmooth.minimize(@(y) (y - 1)^2, 3);
    assert(isequal(nonsmooth.minimize(@(x) nesting(x, lone), 3), nonsmooth.minimize(@(x) x^2, 3)));
end

function shapes_and_classes_are_taken()
    wanted = reshape(1:12, 2, 3, 2);
    x = nonsmooth.leastsquares(@(x) x - wanted, zeros(2, 3, 2, 'int8'), false, sparse(10));
    assert(isequal(size(x), size(wanted)) && norm(x(:) - min(wanted(:), 10)) < 1e-6);
    assert(abs(nonsmooth.leastsquares(@(x) sparse([x - 1, 0]), single(3)) - 1) < 1e-7);
    assert(abs(nonsmooth.leastsquares('sin', 3) - pi) < 1e-7);
    % The first step overshoots to where the real part has a false root.
    assert(abs(nonsmooth.leastsquares(@(x) log(x) + 3, 10) - exp(-3)) < 1e-7);
    refused('undefined', 'complex at the starting point', @nonsmooth.leastsquares, @sqrt, -1);
    assert(norm(nonsmooth.complementarity(@(x) x + 1, [1, 1])) < 1e-7);
    assert(norm(nonsmooth.complementarity(@(x) x + 1, [1, 1], [0, -Inf]) - [0, -1]) < 1e-7);
    before = warning('error', 'nonsmooth:single');
    refused('single', 'single', @nonsmooth.leastsquares, @(x) single(x), 1);
    warning(before);
end

function no_call_is_wasted()
    for jacobian = [false, true]
        calls = counter(0);
        [~, ~, ~, output] = nonsmooth.leastsquares(@(x) counted(calls, @rosenbrock, x), [-3; 1], ...
                                                   -2, [], struct('jacobian', jacobian));
        assert(calls('count') == output.funcCount && output.funcCount == output.evaluations);
    end
end

function misuse_is_named()
    solve = @nonsmooth.leastsquares;
    with = @(varargin) solve(@rosenbrock, [0; 0], [], [], struct(varargin{:}));
    refused('argument', 'x0', solve, @rosenbrock);
    refused('argument', 'fun has class double', solve, 3, 0);
    refused('argument', 'no function', solve, [], 0);
    refused('argument', 'x0 is complex', solve, @rosenbrock, [1i; 0]);
    refused('argument', 'x0 has class char', solve, @rosenbrock, 'ab');
    refused('argument', 'x0 is empty', solve, @rosenbrock, []);
    refused('argument', 'NaN', solve, @(x) error('called'), NaN);
    refused('argument', 'lb(2) = 2 is above ub(2) = 1;', solve, @(x) error('called'), [0, 0], [0, 2], 1);
    refused('argument', 'ub has 3', solve, @rosenbrock, [0; 0], [], 1:3);
    refused('argument', 'options', solve, @rosenbrock, [0; 0], [], [], {1});
    refused('argument', 'class cell', solve, @(x) {x}, 0);
    refused('argument', 'has 2 entries', solve, @(x) ones(1 + (x ~= 0), 1), 0);
    refused('argument', 'has 1 entries', @nonsmooth.complementarity, @sum, [1, 1]);
    refused('argument', 'objective has 2', @nonsmooth.minimize, @abs, [1, 1]);
    refused('argument', 'Jacobian is 1 by 4', with, 'jacobian', @(x) 1:4);
    refused('argument', 'class uint8', solve, @(x) x(1) * (1:2) - uint8([12, 14]), 0);
    refused('argument', 'class int16', @nonsmooth.minimize, @(x) abs(x - int16(3)), 0);
    refused('argument', 'prox', with, 'prox', @(x, lambda) x);
    refused('option', 'tolerance', with, 'tolerence', 1e-3);
    refused('option', '%s%d', with, 'preset', '%s%d');
    refused('option', 'tolerance is a [1 2]', with, 'tolerance', [1, 2]);
    refused('option', 'newton', with, 'algorithm', 'newton');
    refused('option', 'jacobian', with, 'jacobian', 'yes');
    refused('option', 'JacobPattern', with, 'JacobPattern', eye(3));
    refused('option', 'Display', with, 'Display', 'loud');
    refused('option', 'needs a smoothing', with, 'smoothing_jacobian', true);
    refused('unsupported', 'with ''smoothing_filter''', with, 'algorithm', 'fischer_burmeister');
    refused('derivative', 'Jacobian', with, 'jacobian', @(x) eye(2), 'check_derivatives', true);
    refused('argument', 'kind', @() nonsmooth.Solver('roots', @sin, 0));
end

function a_bad_handle_is_an_error()
    id = nonsmooth_mex('new');
    refused('argument', 'NULL', @nonsmooth_mex, 'tell', id, 1);
    refused('argument', 'no command', @nonsmooth_mex, 'tell', id);
    refused('argument', 'no command', @nonsmooth_mex);
    nonsmooth_mex('free', id);
    nonsmooth_mex('free', id);
    for forged = {id, 0, 1, NaN, [], 'a', uint64(7), {1}}
        refused('handle', 'freed', @nonsmooth_mex, 'ask', forged{1});
    end
    solver = nonsmooth.Solver('leastsquares', @sin, 1);
    delete(solver);
    refused('handle', 'freed', @() solver.step());
end

function stop = step_inside(box)
    solver = box('solver');
    stop = solver.step();
end

function stepping_agrees_with_solving()
    [x, fval] = nonsmooth.leastsquares(@rosenbrock, [-1.2; 1]);
    calls = counter(9);
    solver = nonsmooth.Solver('leastsquares', @(x) counted(calls, @rosenbrock, x), [-1.2; 1]);
    try
        solver.solve();
    catch
        assert(solver.get('objective') <= 12.1);
    end
    assert(calls('count') == 9);
    while solver.step()
        assert(isequal(size(solver.iterate()), [2, 1]));
    end
    assert(isequal(solver.result(), x) && solver.get('objective') == fval);
    solver.set('tolerance', 1e-9);
    solver.setbounds([], [0.5, Inf]);
    solver.start([0, 0]);
    assert(norm(solver.solve() - [0.5; 0.25]) < 1e-6);
    assert(~isempty(strfind(solver.describe(), 'tolerance = 1e-9')));

    box = containers.Map();
    options = struct('monitor', @(x, output) step_inside(box));
    solver = nonsmooth.Solver('leastsquares', @rosenbrock, [0; 0], [], [], options);
    box('solver') = solver;
    refused('state', 'busy', @() solver.solve());
    delete(solver);
end

function endings_and_progress_are_reported()
    options = optimset('Display', 'iter');
    options.monitor = @(x, output) output.iterations == 3;
    printed = evalc('[~, ~, flag] = nonsmooth.leastsquares(@rosenbrock, [-1; 1], [], [], options);');
    assert(flag == -1 && strncmp(printed, 'iteration 1', 11) && nnz(printed == newline()) == 4);
    [~, ~, flag] = nonsmooth.leastsquares(@rosenbrock, [-1; 1], [], [], optimset('MaxIter', 1));
    assert(flag == 0);
    [~, fval, flag] = nonsmooth.leastsquares(@(x) [x; 2], 1);
    assert(flag == 1 && abs(fval - 2) < 1e-9);
    [~, ~, flag] = nonsmooth.complementarity(@(x) -1 - x^2, 1);
    assert(flag < -1);
    assert(numel(strfind(nonsmooth.describe(), 'max_seconds =')) >= 5);
end

function smoothings_are_exact_at_zero()
    t = [-2, 0.5; 3, -0.25];
    [value, slope] = nonsmooth.smooth('abs', t, 0);
    assert(isequal(value, abs(t)) && isequal(slope, sign(t)));
    assert(isequal(nonsmooth.smooth('plus', t, 0), max(t, 0)));
    [value, ~, slope] = nonsmooth.smooth('max', 1, t, 0);
    assert(isequal(value, max(1, t)) && isequal(slope, double(t > 1)));
    assert(isequal(nonsmooth.smooth('min', t, 1, 0), min(t, 1)));
    assert(isequal(nonsmooth.smooth('mid', -1, t, 1, 0), min(max(t, -1), 1)));
    assert(abs(nonsmooth.smooth('fischer_burmeister', 3, 4, 2, 12) - 6) < 1e-12);
    refused('argument', 'entries', @nonsmooth.smooth, 'max', 1:2, 1:3, 0);
    refused('argument', 'takes 2', @nonsmooth.smooth, 'abs', 1);
end

function each_example_in_the_help_runs()
    expected = {'leastsquares', [2; 1]; 'complementarity', [0.5; 0]; 'sumabs', [1, 2]
                'maxabs', [-0.125, 1]; 'minimax', [1, 1]; 'minimize', [1; 1]; 'smooth', 2
                'Solver', 2; 'describe', []; 'lsqnonlin', 1; 'fsolve', 2; 'fminimax', [1, 1]
                'fminsearch', [1, 2]; 'fmincon', [1; 2]};
    folder = fullfile(fileparts(which('build_nonsmooth')), '+nonsmooth');
    for k = 1:size(expected, 1)
        text = fileread(fullfile(folder, [expected{k, 1}, '.m']));
        example = regexp(text, 'Example:(.*?)See also', 'tokens', 'once');
        x = [];
        evalc(strrep(example{1}, '%', ''));
        assert(norm(x - expected{k, 2}) < 1e-3, 'the example of %s', expected{k, 1});
    end
end
