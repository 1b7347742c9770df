# The user's functions, and how they answer each request. Nothing here holds a handle, so it can all
# be sent to another process.

# Makes `f(x)`, which returns its values, into `f!(out, x)`.
mutable struct Returning{F}
    name::String
    f::F
    # The point and the values of the call that learnt m, until the run's first request takes them.
    first::Union{Nothing,NTuple{2,Vector{Float64}}}
end

returning(::String, ::Nothing) = nothing
returning(name::String, f) = Returning(name, f, nothing)

function (adapter::Returning)(out, x)
    first = adapter.first
    if !isnothing(first) && first[1] == x
        adapter.first = nothing
        return copyto!(out, first[2])
    end
    return store!(adapter.name, out, adapter.f(x))
end

function store!(name::String, out::AbstractVector, values)
    if !(values isa Union{Real,AbstractArray,Tuple} && all(value -> value isa Real, values))
        refuse("$name returned a $(typeof(values)); return real numbers")
    elseif length(values) != length(out)
        refuse("$name returned $(length(values)) values; return $(length(out))")
    end
    return copyto!(out, values)
end

function store!(name::String, out::AbstractMatrix, values)
    is_vector = 1 in size(out) && values isa AbstractVector && length(values) == length(out)
    if !(values isa AbstractArray{<:Real} && (is_vector || size(values) == size(out)))
        refuse("$name returned a $(summary(values)); return a real matrix of size $(size(out))")
    elseif values isa SparseMatrixCSC && out isa Matrix
        @warn "$name returned a sparse matrix, which is treated as dense; give jac_prototype" maxlog =
            1
    end
    return copyto!(out, is_vector ? reshape(values, size(out)) : values)
end

# Each field has a type of its own, so that the loop is compiled for them and allocates nothing.
mutable struct Functions{F,J,S,SJ,G,P,C,CJ}
    const f::F
    const jacobian!::J
    const smoothing!::S
    const smoothing_jacobian!::SJ
    const subgradient!::G
    const prox!::P
    const constraints!::C
    const constraint_jacobian!::CJ
    # Whether f returns one number.
    const is_scalar::Bool
end

function requests(given::Functions)
    has(name) = !isnothing(getfield(given, name))
    has_rows = !given.is_scalar || has(:constraints!)
    # Unless every row has a derivative, the library takes differences of them all.
    has_slopes = has(:jacobian!) || (has_rows && given.is_scalar && has(:subgradient!))
    offers = (
        residual = has(:f) && has_rows,
        jacobian = has_slopes && (!has(:constraints!) || has(:constraint_jacobian!)),
        objective = has(:f) && !has_rows,
        smoothing = has(:smoothing!),
        smoothing_jacobian = has(:smoothing_jacobian!),
        subgradient = has(:subgradient!) && !(given.is_scalar && has_rows),
        prox = has(:prox!),
    )
    return [REQUESTS[name] for name in keys(offers) if offers[name]]
end

# What the functions of values write into.
struct Vectors
    # A copy of x, for the first of two functions: either may change its argument.
    spare::Vector{Float64}
    # The m values of a residual, those of the constraints, and both together.
    values::Vector{Float64}
    constraints::Vector{Float64}
    rows::Vector{Float64}
    # A subgradient with any primal solution, or a proximal point.
    vector::Vector{Float64}
end

function Vectors(n::Int, m::Int, count::Int, primal::Int)
    rows = count > 0 ? m + count : 0
    return Vectors(zeros(n), zeros(m), zeros(count), zeros(rows), zeros(n + primal))
end

const NO_VALUES = Float64[]

function number(objective)
    if !(objective isa Real)
        refuse("the objective is a $(typeof(objective)); return one real number")
    end
    return Float64(objective)::Float64
end

function is_jacobian(request::Int32)
    return request == REQUESTS.jacobian || request == REQUESTS.smoothing_jacobian
end

# Returns f, or 0 if the request has none, and the values.
function values_at!(out::Vectors, given::Functions, request::Int32, parameter::Float64, x)
    f = given.f
    if request == REQUESTS.objective
        return number(f(x)), NO_VALUES
    elseif request == REQUESTS.smoothing
        given.smoothing!(fill!(out.values, NaN), x, parameter)
        return 0.0, out.values
    elseif request == REQUESTS.subgradient
        value = isnothing(f) ? nothing : f(copyto!(out.spare, x))
        returned = given.subgradient!(fill!(out.vector, 0.0), x)
        return number(isnothing(f) ? returned : value), out.vector
    elseif request == REQUESTS.prox
        returned = given.prox!(fill!(out.vector, NaN), x, parameter)
        return number(isnothing(f) ? returned : f(copyto!(out.spare, out.vector))), out.vector
    elseif isnothing(given.constraints!)
        f(fill!(out.values, NaN), x)
        return 0.0, out.values
    end
    m = length(out.values)
    if given.is_scalar
        out.values[1] = number(f(copyto!(out.spare, x)))
    else
        f(fill!(out.values, NaN), copyto!(out.spare, x))
    end
    given.constraints!(fill!(out.constraints, NaN), x)
    copyto!(out.rows, 1, out.values, 1, m)
    return 0.0, copyto!(out.rows, m + 1, out.constraints, 1, length(out.rows) - m)
end

function jacobian_at!(jacobian, out::Vectors, given::Functions, request::Int32, mu::Float64, x)
    if request == REQUESTS.smoothing_jacobian
        given.smoothing_jacobian!(cleared!(jacobian), x, mu)
    elseif !(jacobian isa StackedJacobian)
        given.jacobian!(cleared!(jacobian), x)
    else
        if given.is_scalar
            given.subgradient!(fill!(out.vector, 0.0), copyto!(out.spare, x))
            copyto!(cleared!(jacobian.top), out.vector)
        else
            given.jacobian!(cleared!(jacobian.top), copyto!(out.spare, x))
        end
        given.constraint_jacobian!(cleared!(jacobian.bottom), x)
    end
    return entries(jacobian)
end
