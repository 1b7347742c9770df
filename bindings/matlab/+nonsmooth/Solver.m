classdef Solver < handle
    %SOLVER Solve any of the six kinds of problem, one iteration at a time.
    %   SOLVER = nonsmooth.Solver(KIND, FUN, X0, LB, UB, OPTIONS) starts a run. KIND is the name of
    %   the function that would solve it in one call, such as 'leastsquares'. After an error in FUN,
    %   or Ctrl-C, the solver still holds the best point, and can go on.
    %
    %   RUNNING = SOLVER.step() takes one iteration.
    %   [X, FVAL, EXITFLAG, OUTPUT] = SOLVER.solve() runs to the end; SOLVER.result() only reads.
    %   SOLVER.iterate() is the current point, and SOLVER.get(NAME) a figure or an option.
    %   SOLVER.set(NAME, VALUE) and SOLVER.setbounds(LB, UB) reach a run that has taken no step, and
    %   otherwise hold from the next SOLVER.start(X0).
    %   SOLVER.describe() lists the algorithm's options, and SOLVER.cancel() ends the run.
    %
    %   OPTIONS is a struct, here and in the six functions. Empty fields are skipped. It takes all
    %   that nonsmooth.describe lists, and these, which state the problem:
    %       algorithm           a name from nonsmooth.describe, or 'auto'
    %       jacobian            true for [F, J] = FUN(X), or a handle for J = jacobian(X)
    %       JacobPattern        a matrix that marks every entry of J that can ever be nonzero
    %       subgradient         true for [F, G] = FUN(X), or a handle for G = subgradient(X)
    %       primal              for a dual, G gains this many entries for the subproblem's solution,
    %                           and OUTPUT.primal combines them
    %       smoothing           true for FUN(X, MU), or a handle for smoothing(X, MU)
    %       smoothing_jacobian  as jacobian, for a smoothing that is a handle
    %       prox                true for [P, F] = FUN(X, LAMBDA), or a handle for P
    %       scale               the typical size of each variable
    %       loss                'abs', 'huber', 'soft_l1', 'cauchy' or 'quantile', with loss_parameter;
    %                           or a struct array with the fields name, parameter and rows
    %       A, b, Aeq, beq, nonlcon   constraints, as in FMINCON
    %       monitor             monitor(X, OUTPUT) is called after each iteration; true stops the run
    %       parallel            true to evaluate each batch in a PARFOR loop
    %       journal             a file that keeps each evaluation, from which the same script resumes
    %   The options of OPTIMSET and OPTIMOPTIONS are understood too, or ignored with a warning.
    %
    %   OUTPUT has message, status, algorithm, objective, residual, lambda, funcCount, and the
    %   library's counters, such as iterations and evaluations.
    %
    %   Example:
    %       solver = nonsmooth.Solver('leastsquares', @(x) abs(x) - 2, 0.5);
    %       while solver.step()
    %           disp(solver.get('objective'));
    %       end
    %       x = solver.result()
    %
    %   See also nonsmooth.leastsquares, nonsmooth.describe.

    properties (Access = private)
        run
        busy = false
        % The start, until a step is taken.
        x0
    end

    methods

        function self = Solver(varargin)
            if nargin < 3 || nargin > 6
                error('nonsmooth:argument', 'pass kind, fun and x0, and then at most lb, ub and options');
            end
            varargin(end + 1:6) = {[]};
            self.run = nonsmooth.internal.create(char(varargin{1}), varargin{2:end});
            self.x0 = varargin{3};
        end

        function running = step(self)
            self.require_idle();
            self.busy = true;
            self.x0 = [];
            finished = onCleanup(@() self.become_idle());
            [self.run, running] = nonsmooth.internal.advance(self.run, true);
        end

        function [x, fval, exitflag, output] = solve(self)
            while self.step()
            end
            [x, fval, exitflag, output] = self.result();
        end

        function [x, fval, exitflag, output] = result(self)
            [x, fval, exitflag, output] = nonsmooth.internal.result(self.run);
        end

        function x = iterate(self)
            x = nonsmooth_mex('iterate', self.run.id);
        end

        function value = get(self, name)
            value = nonsmooth_mex('get', self.run.id, char(name));
        end

        function set(self, name, value)
            [~, passed] = nonsmooth.internal.translate(self.run.stated, {char(name); value}, '', false);
            if isempty(passed)
                error('nonsmooth:option', 'option %s cannot be changed; make a new solver', char(name));
            end
            nonsmooth.internal.set_option(self.run.id, passed{:});
            self.begin_again_if_unmoved();
        end

        function setbounds(self, lb, ub)
            if nargin < 3
                ub = [];
            end
            nonsmooth_mex('bounds', self.run.id, nonsmooth.internal.numbers('lb', lb, self.run.n), ...
                          nonsmooth.internal.numbers('ub', ub, self.run.n));
            self.begin_again_if_unmoved();
        end

        function start(self, x0)
            self.require_idle();
            [~] = nonsmooth_mex('start', self.run.id, nonsmooth.internal.numbers('x0', x0));
            self.x0 = x0;
            self.run.kept = {{NaN}, {NaN}};
            self.run.extra_calls = 0;
        end

        function text = describe(self)
            text = nonsmooth_mex('describe', self.run.id);
        end

        function cancel(self)
            nonsmooth_mex('cancel', self.run.id);
        end

        function delete(self)
            if isstruct(self.run)
                nonsmooth_mex('free', self.run.id);
            end
        end

    end

    methods (Hidden)

        function require_idle(self)
            if self.busy
                error('nonsmooth:state', ['the solver is busy in one of your functions; only ', ...
                                          'read it or cancel it, and nest a solver of its own']);
            end
        end

        function begin_again_if_unmoved(self)
            if ~isempty(self.x0)
                self.start(self.x0);
            end
        end

        function become_idle(self)
            self.busy = false;
        end

    end
end
