function set_option(id, name, value)
    % Sets one of the library's options, or the journal.
    if isstring(value)
        value = char(value);
    elseif (isnumeric(value) || islogical(value)) && isscalar(value) && isreal(value)
        value = full(double(value));
    elseif ~ischar(value)
        error('nonsmooth:option', 'option %s is a %s %s; pass one real number, or text', name, ...
              mat2str(size(value)), class(value));
    end
    nonsmooth_mex('set', id, name, value);
end
