function options = with_options(options, extra)
    % The options as a struct, with the fields of extra too. An object from OPTIMOPTIONS lists every
    % option of its solver, set or not, so it is marked as a listing.
    if isobject(options)
        names = properties(options);
        values = cellfun(@(name) options.(name), names, 'UniformOutput', false);
        options = cell2struct([values(:); {true}], [names(:); {'is_listing'}]);
    elseif isempty(options)
        options = struct();
    elseif ~(isstruct(options) && isscalar(options))
        error('nonsmooth:argument', 'options is a %s %s; pass one struct', ...
              mat2str(size(options)), class(options));
    end
    for name = fieldnames(extra)'
        if ~isempty(extra.(name{1}))
            options.(name{1}) = extra.(name{1});
        end
    end
end
