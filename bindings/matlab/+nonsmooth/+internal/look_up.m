function number = look_up(what, family, name)
    % The library's constant for a name that a user has typed, such as 'direct_search'.
    tables = nonsmooth.internal.names();
    known = tables.(family);
    if ~(ischar(name) || isstring(name))
        name = ['a ', class(name)];
    end
    if ~isfield(known, lower(char(name)))
        error('nonsmooth:option', '%s is %s; pass one of %s', what, char(name), ...
              strjoin(fieldnames(known)', ', '));
    end
    number = known.(lower(char(name)));
end
