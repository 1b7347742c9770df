# Reading a solver.

"""
    Nonsmooth.Result

The best point of a run, however it ended: `x`, its `residual` and its `objective`, which for least
squares is half the sum of squares. `status` is `:ok`, or a symbol such as `:stalled` or
`:evaluation_limit`, and `message` says why. With constraints, `constraints` holds their values, and
`multipliers` the `y` for which `objective + y'c` is stationary. `algorithm` names the method, and
each of its counters, such as `iterations` and `evaluations`, is a property too.

With the option `statistics`, a fit also has `standard_errors`, the `jacobian` at `x`, and unless that
is sparse, the `covariance`. Otherwise these are `nothing`. So is `primal`, unless that keyword asks
for the subproblems' solutions to be combined.
"""
struct Result
    x::Vector{Float64}
    residual::Vector{Float64}
    status::Symbol
    message::String
    algorithm::Symbol
    counters::NamedTuple{keys(COUNTERS),Tuple{COUNTERS...}}
    constraints::Vector{Float64}
    multipliers::Vector{Float64}
    standard_errors::Union{Nothing,Vector{Float64}}
    jacobian::Union{Nothing,Matrix{Float64},SparseMatrixCSC{Float64,Int}}
    covariance::Union{Nothing,Matrix{Float64}}
    primal::Union{Nothing,Vector{Float64}}
end

function Base.getproperty(outcome::Result, name::Symbol)
    return getfield(haskey(COUNTERS, name) ? getfield(outcome, :counters) : outcome, name)
end

Base.propertynames(::Result, ::Bool = false) = (fieldnames(Result)..., keys(COUNTERS)...)

"""
    succeeded(result) -> Bool

Whether the method's convergence test holds at `result.x`, or the option `target` is met.
`converged` is an older name, which gives way to any other package's.
"""
succeeded(outcome::Result) = outcome.status == :ok

# Of two exported names, `using` takes the one that is not deprecated. NLsolve has a `converged`.
Base.@deprecate_binding converged succeeded

function Base.show(io::IO, outcome::Result)
    return print(io, "Nonsmooth.Result(:", outcome.status, ", objective = ", outcome.objective, ")")
end

# A result shows this many parameters with their errors, each on a line.
const MOST_SHOWN = 50

function Base.show(io::IO, ::MIME"text/plain", outcome::Result)
    println(io, outcome.status, " by ", outcome.algorithm, ": ", outcome.message)
    println(io, "  objective: ", outcome.objective)
    println(io, "  iterations: ", outcome.iterations, ", evaluations: ", outcome.evaluations)
    if isnothing(outcome.standard_errors) || length(outcome.x) > MOST_SHOWN
        print(io, "  x: ")
        return show(IOContext(io, :limit => true), outcome.x)
    end
    values, errors = round.(outcome.x; sigdigits = 7), round.(outcome.standard_errors; sigdigits = 3)
    return join(io, ("  x[$j] = $(values[j]) +/- $(errors[j])" for j in eachindex(values)), '\n')
end

"""
    Nonsmooth.result(solver) -> Result

The best point so far, and how the run stands.
"""
function result(solver::Solver)
    x, m = zeros(solver.n), solver.m
    check(CAPI.nso_solver_solution(solver.handle, solver.n, x, C_NULL))
    rows = read_out(CAPI.nso_solver_residual, solver, m + solver.count)
    counters = (; (name => of(figure(solver, name)) for (name, of) in pairs(COUNTERS))...)
    return Result(
        x,
        rows[1:m],
        name_of(STATUSES, solver.status),
        message(solver),
        name_of(ALGORITHMS, Int(figure(solver, :algorithm))),
        counters,
        rows[(m + 1):end],
        solver.count > 0 ? read_out(CAPI.nso_solver_multipliers, solver, solver.count) : Float64[],
        statistics(solver)...,
        solver.primal > 0 ? read_out(CAPI.nso_solver_primal, solver, solver.primal) : nothing,
    )
end

# The standard errors, the Jacobian and the covariance. A run that was cut short has none.
function statistics(solver::Solver)
    figure(solver, :statistics) > 0 || return nothing, nothing, nothing
    m, n, errors = solver.m, solver.n, zeros(solver.n)
    status = CAPI.nso_solver_standard_errors(solver.handle, n, errors)
    status == STATUSES.error_state && return nothing, nothing, nothing
    check(status)
    if is_sparse(solver.jacobian)
        i, j = triplets(solver.jacobian)
        values = read_out(CAPI.nso_solver_jacobian, solver, length(i))
        return errors, sparse(i, j, values, m, n), nothing
    end
    covariance = zeros(n, n)
    check(CAPI.nso_solver_covariance(solver.handle, n, covariance))
    return errors, reshape(read_out(CAPI.nso_solver_jacobian, solver, m * n), m, n), covariance
end

# Calls one of the functions that copy out a vector.
function read_out(copy_out::Function, solver::Solver, count::Integer)
    values = zeros(count)
    check(copy_out(solver.handle, count, values))
    return values
end

# Calls one of the functions that lend a text in Julia's words.
function text_of(lend::Function, solver::Solver)
    handle = solver.handle
    return GC.@preserve handle unsafe_string(lend(handle, INDEX_BASE, WORDS))
end

"""
    Nonsmooth.figure(solver, name) -> Float64

A numeric option, or a figure such as `:objective`, `:iterations` or `:mu`.
"""
function figure(solver::Solver, name::Union{Symbol,AbstractString})
    value = Ref{Float64}(NaN)
    check(CAPI.nso_solver_get(solver.handle, String(name), value))
    return value[]
end

"""
    Nonsmooth.current_point(solver) -> Vector{Float64}

The method's current point, which need not be the best.
"""
current_point(solver::Solver) = read_out(CAPI.nso_solver_iterate, solver, solver.n)

"""
    Nonsmooth.message(solver) -> String

Progress while running, and then the test that ended the run.
"""
message(solver::Solver) = text_of(CAPI.nso_solver_message_worded, solver)

"""
    Nonsmooth.describe(solver) -> String

Each option of the solver's algorithm on a line, with its value, range and meaning.
"""
function describe(solver::Solver)
    handle = solver.handle
    return GC.@preserve handle unsafe_string(CAPI.nso_solver_describe(handle))
end
