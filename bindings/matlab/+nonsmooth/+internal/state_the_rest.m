function state_the_rest(id, stated, limits, m, n)
    % States what only some problems have, and makes the solver.
    pattern = stated.pattern;
    if ~isempty(pattern) && ~((isnumeric(pattern) || islogical(pattern)) && isequal(size(pattern), [m, n]))
        error('nonsmooth:option', 'JacobPattern is a %s %s; pass a %d by %d matrix', ...
              mat2str(size(pattern)), class(pattern), m, n);
    end
    if ~isempty(limits)
        nonsmooth_mex('constraints', id, limits.lower, limits.upper);
    end
    if ~isempty(pattern)
        if ~isempty(limits)
            nonlinear = numel(limits.lower) - size(limits.matrix, 1);
            pattern = [sparse(pattern ~= 0); sparse(limits.matrix ~= 0); true(nonlinear, n)];
        end
        [rows, columns] = find(pattern);
        nonsmooth_mex('pattern', id, rows, columns);
    end
    state_losses(id, stated, m);
    if islogical(stated.primal)
        error('nonsmooth:option', 'option primal is logical; pass the length of the subproblem''s solution');
    elseif ~isempty(stated.primal)
        nonsmooth_mex('primal', id, nonsmooth.internal.numbers('primal', stated.primal));
    end
    nonsmooth_mex('choose', id, stated.algorithm, nonsmooth.internal.numbers('scale', stated.scale, n));
    if ~isempty(stated.journal)
        nonsmooth_mex('set', id, 'journal', stated.journal);
    end
    if stated.parallel
        nonsmooth_mex('set', id, 'batch_size', count_workers());
    end
end

function state_losses(id, stated, m)
    % loss is a name, or a struct array with the field name and optionally parameter and rows.
    losses = stated.loss;
    if isempty(losses) && ~isempty(stated.loss_parameter)
        error('nonsmooth:option', 'option loss_parameter needs a loss, such as ''huber''');
    elseif ~isempty(losses) && ~isstruct(losses)
        losses = struct('name', {losses}, 'parameter', {stated.loss_parameter});
    elseif isstruct(losses) && ~(isfield(losses, 'name') && ...
                                 all(ismember(fieldnames(losses), {'name', 'parameter', 'rows'})))
        error('nonsmooth:option', 'a loss has the field name, and may have parameter and rows');
    end
    for k = 1:numel(losses)
        loss = losses(k);
        number = nonsmooth.internal.look_up('the loss', 'losses', loss.name);
        parameter = 1 - 0.5 * strcmpi(loss.name, 'quantile');
        if isfield(loss, 'parameter') && ~isempty(loss.parameter)
            parameter = nonsmooth.internal.numbers('the loss''s parameter', loss.parameter);
        end
        rows = 1:m;
        if isfield(loss, 'rows') && ~isempty(loss.rows)
            rows = nonsmooth.internal.numbers('the loss''s rows', loss.rows);
        end
        if ~all(diff(rows(:)) == 1) || rows(1) < 1 || rows(end) > m
            error('nonsmooth:option', 'a loss''s rows are not a range within 1:%d; pass one', m);
        end
        nonsmooth_mex('loss', id, rows(1) - 1, numel(rows), number, parameter);
    end
end

function count = count_workers()
    count = 1;
    if exist('OCTAVE_VERSION', 'builtin')
        % Its parfor is a plain loop, so larger batches would only waste evaluations.
        return
    elseif exist('gcp', 'file')
        pool = gcp();
        if ~isempty(pool)
            count = pool.NumWorkers;
        end
    end
end
