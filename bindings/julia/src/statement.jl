# From a caller's keywords to the library's problem.

function look_up(what::String, table::NamedTuple, name)
    if !(name isa Union{Symbol,AbstractString} && haskey(table, Symbol(name)))
        known = join(keys(table), ", ")
        throw(NonsmoothError(:error_option, "$what is $(repr(name)); pass one of $known"))
    end
    return table[Symbol(name)]
end

name_of(table::NamedTuple, value::Integer) = something(findfirst(==(value), table), :unknown)

"""
    Nonsmooth.Loss(name, parameter = 1; rows)

The loss of a range of rows, or of all: `:square`, `:abs`, `:quantile`, `:huber`, `:soft_l1` or
`:cauchy`. `parameter` is the quantile, or the size of residual at which outliers begin.
"""
struct Loss
    code::Int32
    parameter::Float64
    rows::Union{Nothing,UnitRange{Int}}
end

function Loss(name::Union{Symbol,AbstractString}, parameter::Real = 1; rows = nothing)
    rows isa Union{Nothing,AbstractUnitRange} || refuse("rows is $rows; pass a range, such as 1:3")
    return Loss(look_up("loss", LOSSES, name), parameter, rows)
end

losses(::Nothing) = Loss[]
losses(loss::Loss) = [loss]
losses(name::Union{Symbol,AbstractString}) = [Loss(name, Symbol(name) == :quantile ? 0.5 : 1)]
losses(several::AbstractVector) = mapreduce(losses, vcat, several; init = Loss[])
losses((name, parameter)::Pair{Symbol,<:Real}) = [Loss(name, parameter)]
losses(other) = refuse("loss is $(repr(other)); pass one such as :huber => 0.1, or a Loss")

function state_losses(problem::Handle{CAPI.nso_problem}, loss, m::Int)
    for each in losses(loss)
        rows = something(each.rows, 1:m)
        issubset(rows, 1:m) || refuse("a loss is for rows $rows; choose them from 1:$m")
        first_row, count = first(rows) - 1, length(rows)
        check(CAPI.nso_problem_set_loss(problem, first_row, count, each.code, each.parameter))
    end
    return nothing
end

function state_primal(problem::Handle{CAPI.nso_problem}, count)
    if !(count isa Integer) || count isa Bool
        refuse("primal is $(repr(count)); pass the length of the subproblem's solution")
    end
    return check(CAPI.nso_problem_set_primal(problem, count))
end

# Returns their count.
function state_constraints(problem::Handle{CAPI.nso_problem}, given::Functions, lcons, ucons)
    count = maximum(side -> isnothing(side) ? 0 : length(side), (lcons, ucons))
    if isnothing(given.constraints!) != (count == 0)
        refuse("constraints need both their function and their limits, lcons or ucons")
    elseif count == 0
        return 0
    elseif isnothing(given.f) || !isnothing(given.smoothing!)
        refuse("constraints need f, and no smoothing")
    end
    below, above = numbers("lcons", lcons, count), numbers("ucons", ucons, count)
    check(CAPI.nso_problem_set_constraints(problem, count, below, above))
    return count
end

function state_variables(problem::Handle{CAPI.nso_problem}, n::Int, lower, upper, scale)
    below, above = numbers("lower", lower, n), numbers("upper", upper, n)
    check(CAPI.nso_problem_set_bounds(problem, n, below, above))
    if !isnothing(scale)
        check(CAPI.nso_problem_set_scale(problem, n, numbers("scale", scale, n)))
    end
    return nothing
end

# `f!` in whichever form it was given.
function in_place(name::String, f!, f)
    isnothing(f!) || isnothing(f) || refuse("$name! and $name are both given; leave one out")
    return isnothing(f!) ? returning(name, f) : f!
end

# The residual as `f!(F, x)`, and m. One that returns its values may have to be called to learn m.
function residual_and_size(f, m, x0::Vector{Float64}, lower, upper, journal)
    returns_values = !isnothing(f) && applicable(f, x0)
    if !isnothing(m) && (isnothing(f) || applicable(f, x0, x0))
        return f, Int(m)
    elseif !returns_values
        refuse("write the function as f(x), which returns its values, or as f!(F, x) and pass m")
    end
    adapter = returning("f", f)
    m = isnothing(m) ? journal_size(journal) : m
    isnothing(m) || return adapter, Int(m)
    below = numbers("lower", something(lower, -Inf), length(x0))
    above = numbers("upper", something(upper, Inf), length(x0))
    x = clamp.(x0, below, above)
    # The library will say what is wrong.
    (all(isfinite, x0) && all(isfinite, x) && all(below .<= above)) || return adapter, 1
    values = f(copy(x))
    values = store!("f", zeros(applicable(length, values) ? length(values) : 0), values)
    adapter.first = (x, values)
    return adapter, length(values)
end

journal_size(::Nothing) = nothing
function journal_size(path)
    m = Ref{Int64}(0)
    check(CAPI.nso_journal_sizes(journal_path(path), m, Ref{Int32}(0)))
    return m[] > 0 ? m[] : nothing
end

journal_path(::Nothing) = C_NULL
journal_path(path::AbstractString) = abspath(path)
journal_path(other) = refuse("journal is $(repr(other)); pass the path of a file")
