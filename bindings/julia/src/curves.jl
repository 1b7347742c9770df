# A model fitted to data, with error bars.

"""
    Nonsmooth.curve_fit(model, t, y, [weights,] p0; keywords...) -> Result

Fit `model(t, p)` to the observations `y`, from the parameters `p0`. `t` is a vector, or a matrix with
a row for each observation. `weights` are `1 / sigma^2`, and only their ratios count. The result shows
each parameter with its standard error. The name is not exported, since LsqFit exports it.

# Keywords
- `jacobian`: `j(t, p)` returns the model's derivatives, with a column for each parameter.
- `omit_missing`: whether to leave out a row with `missing`, a NaN or an infinity. Otherwise it is an error.
- Those of [`Nonsmooth.Solver`](@ref), such as `loss` for outliers and `starts` for a poor guess.

```julia
Nonsmooth.curve_fit((t, p) -> p[1] .+ p[2] * t, 0:3, [0, 1, 2, 4], [1, 1])
```
"""
function curve_fit(
    model,
    t::AbstractVecOrMat,
    y::AbstractVector,
    weights::AbstractVector,
    p0;
    jacobian = nothing,
    omit_missing::Bool = false,
    keywords...,
)
    kept = complete_rows(t, y, weights, omit_missing)
    points = identity.(copy(selectdim(t, 1, kept)))
    observed, roots = Float64.(y[kept]), sqrt.(Float64.(weights[kept]))
    function misfit!(F, p)
        values = model(points, p)
        if length(values) != length(F)
            refuse("the model returns $(length(values)) values; return $(length(F)), one a row of t")
        end
        return F .= roots .* (vec(values) .- observed)
    end
    slopes = isnothing(jacobian) ? nothing : p -> roots .* jacobian(points, p)
    return least_squares(misfit!, p0, length(kept); jacobian = slopes, statistics = true, keywords...)
end

function curve_fit(model, t::AbstractVecOrMat, y::AbstractVector, p0; keywords...)
    return curve_fit(model, t, y, ones(length(y)), p0; keywords...)
end

is_gap(value) = ismissing(value) || value isa Real && !isfinite(value)

# A row of no weight is no observation either.
function complete_rows(t, y, weights, omit_missing::Bool)
    is_complete = trues(length(y))
    for (name, given) in (("y", y), ("t", t), ("weights", weights))
        if size(given, 1) != length(y)
            refuse("$name has $(size(given, 1)) rows; pass $(length(y)), as y has")
        end
        gaps = [any(is_gap, row) for row in eachrow(given)]
        if any(gaps) && !omit_missing
            refuse(
                "$name has a missing or infinite value in $(count(gaps)) rows, first at position " *
                "$(findfirst(gaps)); pass omit_missing = true to leave them out",
            )
        end
        is_complete .&= .!gaps
    end
    for i in findall(is_complete)
        weights[i] < 0 && refuse("weights[$i] is $(weights[i]); give a positive number")
        is_complete[i] = weights[i] > 0
    end
    any(is_complete) || refuse("y has no complete row; give some data")
    return findall(is_complete)
end
