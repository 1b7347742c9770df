function text = describe(algorithm, preset)
    %DESCRIBE List an algorithm's options, with their values, ranges and meanings.
    %   nonsmooth.describe(ALGORITHM) prints them for one, such as 'direct_search'. With no argument
    %   it prints them for all.
    %
    %   TEXT = nonsmooth.describe(ALGORITHM, PRESET) returns them, for 'default' or 'paper'.
    %
    %   Example:
    %       nonsmooth.describe('direct_search', 'paper')
    %
    %   See also nonsmooth.Solver.
    tables = nonsmooth.internal.names();
    names = fieldnames(rmfield(tables.algorithms, 'auto'));
    if nargin >= 1
        names = {char(algorithm)};
    end
    if nargin < 2
        preset = 'default';
    end
    listing = '';
    for k = 1:numel(names)
        % Every algorithm takes one of these two kinds.
        kind = 'sumabs';
        if any(strcmpi(names{k}, {'smoothing_filter', 'fischer_burmeister'}))
            kind = 'complementarity';
        end
        options = struct('algorithm', names{k}, 'preset', preset, 'jacobian', @(x) 1);
        run = nonsmooth.internal.create(kind, @(x) x, 0, [], [], options);
        listing = [listing, sprintf('%s\n%s\n', names{k}, nonsmooth_mex('describe', run.id))]; %#ok<AGROW>
    end
    if nargout == 0
        fprintf('%s', listing);
    else
        text = listing;
    end
end
