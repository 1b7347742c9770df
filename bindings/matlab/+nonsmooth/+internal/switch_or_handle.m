function value = switch_or_handle(name, value)
    % An option as true, false or a function handle.
    if (ischar(value) || isstring(value)) && any(strcmpi(value, {'on', 'off'}))
        value = strcmpi(value, 'on');
    elseif (islogical(value) || isnumeric(value)) && isscalar(value) && (value == 0 || value == 1)
        value = logical(value);
    elseif ~isa(value, 'function_handle')
        error('nonsmooth:option', 'option %s takes true, false or a function handle', name);
    end
end
