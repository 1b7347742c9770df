function [stated, passed] = translate(stated, given, kind, is_listing)
    % Reads the options of OPTIMSET and OPTIMOPTIONS, from columns {name; value}. Any other name is
    % passed on, for the library to take or refuse.
    passed = cell(2, 0);
    ignored = {};
    tolerance = Inf;
    for k = 1:size(given, 2)
        [name, value] = given{:, k};
        if isstring(value)
            value = char(value);
        end
        % Such a formula is another solver's default, as in '200*numberOfVariables'.
        if ischar(value) && ~isempty(regexpi(value, 'numberof|jrows', 'once'))
            continue
        end
        ours = '';
        switch lower(name)
            case {'maxiter', 'maxiterations'}
                ours = 'max_iterations';
            case {'maxfunevals', 'maxfunctionevaluations'}
                ours = 'max_evaluations';
            case 'maxtime'
                ours = 'max_seconds';
            case {'derivativecheck', 'checkgradients'}
                ours = 'check_derivatives';
            case {'tolcon', 'constrainttolerance'}
                ours = 'feasibility_tolerance';
            case {'tolfun', 'functiontolerance', 'optimalitytolerance'}
                ours = 'tolerance';
                if isnumeric(value) && isscalar(value) && value >= 0
                    tolerance = min(tolerance, double(value));
                    value = tolerance;
                end
            case 'display'
                ours = 'verbosity';
                [value, stated.is_quiet, stated.notifies] = display_level(value);
            case {'gradobj', 'specifyobjectivegradient'}
                stated = with_gradient(stated, kind, nonsmooth.internal.switch_or_handle(name, value));
            case {'gradconstr', 'specifyconstraintgradient'}
                stated.has_constraint_gradients = is_on(name, value);
            case 'useparallel'
                stated.parallel = is_on(name, value);
            case 'jacobpattern'
                stated.pattern = value;
            case 'typicalx'
                stated.scale = value;
            case 'outputfcn'
                stated.outputfcn = value;
            case {'absolutemaxobjectivecount', 'minabsmax'}
                stated.absolute = value;
            case without_meaning_here()
                if ~(isequal(value, false) || any(strcmpi(value, {'off', 'none'})))
                    ignored{end + 1} = name; %#ok<AGROW>
                end
            otherwise
                if ~is_listing
                    passed(:, end + 1) = {name; value}; %#ok<AGROW>
                end
                continue
        end
        if isempty(ours)
            stated.is_plain = false;
        else
            passed(:, end + 1) = {ours; value}; %#ok<AGROW>
        end
    end
    if ~isempty(ignored) && ~is_listing
        warning('nonsmooth:ignored', 'these options mean nothing to nonsmooth, and are ignored: %s', ...
                strjoin(ignored, ', '));
    end
end

function yes = is_on(name, value)
    yes = isequal(nonsmooth.internal.switch_or_handle(name, value), true);
end

function stated = with_gradient(stated, kind, value)
    if isequal(value, false)
        return
    elseif strcmp(kind, 'minimize')
        stated.subgradient = value;
    else
        % FMINIMAX takes a column for each function.
        stated.jacobian = value;
        stated.by_columns = strcmp(kind, 'minimax');
    end
end

function [verbosity, is_quiet, notifies] = display_level(value)
    levels = {'off', 'none', 'notify', 'final', 'iter'};
    verbosities = [0, 0, 0, 1, 2];
    if ischar(value)
        value = regexprep(lower(value), '-detailed$', '');
    end
    verbosity = verbosities(strcmp(value, levels));
    if ~isscalar(verbosity)
        error('nonsmooth:option', 'option Display takes ''off'', ''notify'', ''final'' or ''iter''');
    end
    notifies = strcmp(value, 'notify');
    is_quiet = ~notifies;
end

function names = without_meaning_here()
    names = {'algorithm', 'alwayshonorconstraints', 'autoscaling', 'complexeqn', 'diagnostics', ...
             'diffmaxchange', 'diffminchange', 'findiffrelstep', 'findifftype', ...
             'finitedifferencestepsize', 'finitedifferencetype', 'funvalcheck', 'hessfcn', ...
             'hessian', 'hessianapproximation', 'hessianfcn', 'honorbounds', 'initdamping', ...
             'jacobianmultiplyfcn', 'jacobmult', 'largescale', 'levenbergmarquardt', 'maxpcgiter', ...
             'maxsqpiter', 'meritfunction', 'objectivelimit', 'plotfcn', 'plotfcns', ...
             'precondbandwidth', 'rellinesrchbnd', 'rellinesrchbndduration', 'scaleproblem', ...
             'steptolerance', 'subproblemalgorithm', 'tolconsqp', 'tolpcg', 'tolx', 'updating'};
end
