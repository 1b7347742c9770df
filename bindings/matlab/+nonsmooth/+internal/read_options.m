function [stated, passed] = read_options(options, kind)
    % Separates the fields that state the problem from the names and values for the library.
    % is_plain says that nothing is stated but fun, its Jacobian and the algorithm.
    stated = struct('algorithm', 0, 'jacobian', false, 'subgradient', false, 'smoothing', false, ...
                    'smoothing_jacobian', false, 'prox', false, 'pattern', [], 'scale', [], ...
                    'monitor', [], 'outputfcn', [], 'is_quiet', false, 'notifies', false, ...
                    'parallel', false, 'journal', '', 'loss', [], 'loss_parameter', [], ...
                    'by_columns', false, 'absolute', 0, 'constraints', [], 'primal', [], 'is_plain', true);
    passed = cell(2, 0);
    if isempty(options)
        return
    elseif ~(isstruct(options) && isscalar(options))
        options = nonsmooth.internal.with_options(options, struct());
    end
    names = fieldnames(options);
    theirs = cell(2, 0);
    for k = 1:numel(names)
        name = names{k};
        value = options.(name);
        if isempty(value)
            continue
        end
        key = lower(name);
        switch key
            case 'jacobian'
                stated.jacobian = nonsmooth.internal.switch_or_handle(name, value);
                continue
            case 'algorithm'
                [stated.algorithm, is_theirs] = algorithm_number(value);
                if is_theirs
                    theirs(:, end + 1) = {name; value}; %#ok<AGROW>
                end
                continue
            case {'subgradient', 'smoothing', 'smoothing_jacobian', 'prox'}
                stated.(key) = nonsmooth.internal.switch_or_handle(name, value);
            case {'scale', 'loss', 'loss_parameter', 'primal'}
                stated.(key) = value;
            case {'a', 'b', 'aeq', 'beq', 'nonlcon'}
                stated.constraints.(key) = value;
            case 'parallel'
                stated.parallel = isequal(nonsmooth.internal.switch_or_handle(name, value), true);
            case 'journal'
                if ~(ischar(value) || isstring(value))
                    error('nonsmooth:option', 'option journal has class %s; pass a path', class(value));
                end
                stated.journal = char(value);
            case 'monitor'
                if ~isa(value, 'function_handle')
                    error('nonsmooth:option', 'option monitor has class %s; pass a handle', ...
                          class(value));
                end
                stated.monitor = value;
            otherwise
                theirs(:, end + 1) = {name; value}; %#ok<AGROW>
                continue
        end
        stated.is_plain = false;
    end
    if ~isempty(theirs)
        [stated, passed] = nonsmooth.internal.translate(stated, theirs, kind, isfield(options, 'is_listing'));
    end
end

function [number, is_theirs] = algorithm_number(name)
    theirs = {'levenberg-marquardt', 'trust-region-reflective', 'trust-region', 'sqp', ...
              'trust-region-dogleg', 'interior-point', 'sqp-legacy', 'active-set', 'quasi-newton'};
    if iscell(name)
        name = name{1};
    end
    is_theirs = any(strcmpi(name, theirs));
    number = 0;
    if ~is_theirs
        number = nonsmooth.internal.look_up('option algorithm', 'algorithms', name);
    end
end
