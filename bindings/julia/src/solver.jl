# Making a solver, and changing its settings.

"""
    Nonsmooth.Solver(kind, f, x0[, m]; keywords...)
    Nonsmooth.Solver(kind, f, x0[, m]; keywords...) do solver ... end

Start a run, to be taken an iteration at a time by [`Nonsmooth.step!`](@ref). `kind` names the
function that would solve it in one call, such as `:least_squares`. `m` is needed only where
`f!(F, x)` writes its values. The collector cannot see a solver's workspace, so in a loop use the
`do` form, which frees it, or call [`Nonsmooth.free!`](@ref).

# Keywords, here and in the six functions
- `lower`, `upper`, `scale`: a vector, or one number for all variables.
- `jacobian!`: `j!(J, x)` writes into a matrix of zeros. Or `jacobian`: `j(x)` returns it.
- `jac_prototype`: a `SparseMatrixCSC` that stores every entry of `J` that can ever be nonzero.
- `smoothing!`, `smoothing_jacobian!`: `s!(F, x, mu)` and `j!(J, x, mu)`, exact at `mu = 0`.
- `subgradient!`: `g!(g, x)` writes one subgradient. Or `subgradient`: `g(x)` returns it.
- `primal`: for a Lagrangian dual, `g` gains this many entries, for the subproblem's solution.
- `prox!`: `p!(p, x, lambda)` writes the proximal point.
- `loss`: such as `:abs`, `:huber => 0.1` or `:quantile => 0.9`, or a vector of
  [`Nonsmooth.Loss`](@ref) for different rows.
- `constraints!`, `lcons`, `ucons`: `c!(c, x)` writes values that must lie within these limits.
  `constraint_jacobian!` and `constraint_jac_prototype` are as for `f`. `constraints` and
  `constraint_jacobian` return their values.
- `algorithm`: `:auto`, or a method such as `:direct_search`.
- `parallel`: `:threads`, or a function such as `pmap`, to evaluate `batch_size` points at once.
- `journal`: a file that keeps each evaluation, from which the same program resumes.
- `monitor`: `monitor(solver)` is called after each iteration, and returns `true` to stop.
- Any option that [`Nonsmooth.describe`](@ref) lists.

`f` may be `nothing` beside a smoothing. So it may beside a subgradient or a prox, which must then
return the objective.
"""
mutable struct Solver
    handle::Handle{CAPI.nso_solver}
    n::Int
    m::Int
    # The count of constraints.
    count::Int
    # The length of a subproblem's solution.
    primal::Int
    functions::Functions
    vectors::Vectors
    jacobian::Union{DenseJacobian,SparseJacobian,StackedJacobian}
    monitor::Any
    parallel::Any
    # What an ask writes.
    request::Base.RefValue{Int32}
    parameter::Base.RefValue{Float64}
    x::Vector{Float64}
    points::Matrix{Float64}
    # The start as it was given, and moved into the bounds.
    x0::Vector{Float64}
    origin::Vector{Float64}
    status::Int32
    is_verbose::Bool
    # Whether no step has been taken since the start.
    is_fresh::Bool
    busy::Bool
end

function Solver(handle::Handle, (m, count, n), primal, functions, jacobian, monitor, parallel)
    parts = (functions, Vectors(n, m, count, primal), jacobian, monitor, parallel)
    buffers = (Ref{Int32}(0), Ref(0.0), zeros(n), zeros(n, 0), zeros(n), zeros(n))
    state = (STATUSES.running, false, false, false)
    return Solver(handle, n, m, count, primal, parts..., buffers..., state...)
end

function Solver(body::Function, kind::Symbol, arguments...; keywords...)
    solver = Solver(kind, arguments...; keywords...)
    try
        return body(solver)
    finally
        free!(solver)
    end
end

function Solver(
    kind::Symbol,
    f,
    x0,
    m::Union{Integer,Nothing} = nothing;
    jacobian! = nothing,
    jacobian = nothing,
    jac_prototype = nothing,
    smoothing! = nothing,
    smoothing_jacobian! = nothing,
    subgradient! = nothing,
    subgradient = nothing,
    primal = 0,
    prox! = nothing,
    constraints! = nothing,
    constraints = nothing,
    constraint_jacobian! = nothing,
    constraint_jacobian = nothing,
    constraint_jac_prototype = nothing,
    lcons = nothing,
    ucons = nothing,
    loss = nothing,
    lower = nothing,
    upper = nothing,
    scale = nothing,
    algorithm = :auto,
    monitor = nothing,
    parallel = nothing,
    journal = nothing,
    options...,
)
    require_library()
    x0 isa AbstractVector || refuse("x0 is a $(typeof(x0)); pass a vector of real numbers")
    n, code, method = length(x0), look_up("kind", KINDS, kind), look_up("algorithm", ALGORITHMS, algorithm)
    start = numbers("x0", x0, n)
    batches = isnothing(parallel) ? (;) : (; batch_size = default_batch_size(parallel))
    stated = isnothing(m) && kind == :complementarity ? n : m
    first, rows = if kind == :minimize
        f, Int(something(m, 1))
    else
        residual_and_size(f, stated, start, lower, upper, journal)
    end
    functions = Functions(
        first,
        in_place("jacobian", jacobian!, jacobian),
        smoothing!,
        smoothing_jacobian!,
        in_place("subgradient", subgradient!, subgradient),
        prox!,
        in_place("constraints", constraints!, constraints),
        in_place("constraint_jacobian", constraint_jacobian!, constraint_jacobian),
        kind == :minimize,
    )

    problem = new_handle(CAPI.nso_problem, CAPI.nso_problem_new, code, n, rows)
    solver = try
        sizes = (rows, state_constraints(problem, functions, lcons, ucons), n)
        declared = requests(functions)
        foreach(request -> check(CAPI.nso_problem_declare(problem, request)), declared)
        state_variables(problem, n, lower, upper, scale)
        state_losses(problem, loss, rows)
        state_primal(problem, primal)
        prototypes = (jac_prototype, constraint_jac_prototype)
        matrix = state_jacobian(problem, prototypes, sizes, any(is_jacobian, declared))
        handle = new_handle(CAPI.nso_solver, CAPI.nso_solver_new, problem, method)
        Solver(handle, sizes, Int(primal), functions, matrix, monitor, parallel)
    finally
        free!(problem)
    end
    try
        check(CAPI.nso_solver_keep_log(solver.handle, 1))
        return begin!(set!(solver; batches..., journal, options...), start)
    catch
        free!(solver)
        rethrow()
    end
end

function Base.show(io::IO, solver::Solver)
    state = solver.handle.pointer == C_NULL ? "freed" : message(solver)
    return print(io, "Nonsmooth.Solver(", state, ")")
end

"""
    Nonsmooth.free!(solver)

Release the solver's workspace now, and not when it is collected. It is safe to call twice.
"""
free!(solver::Solver) = free!(solver.handle)

"""
    Nonsmooth.set!(solver; options...)

Set options, or the `journal`: for this run if it has taken no step, and otherwise from the next
[`Nonsmooth.start!`](@ref) on.
"""
function set!(solver::Solver; options...)
    for (key, value) in options
        name = String(key)
        if key == :journal
            check(CAPI.nso_solver_set_journal(solver.handle, journal_path(value)))
        elseif value isa Real
            check(CAPI.nso_solver_set_number(solver.handle, name, Float64(value)))
        elseif value isa Union{Symbol,AbstractString}
            check(CAPI.nso_solver_set_text(solver.handle, name, String(value)))
        else
            text = "option $name is a $(typeof(value)); pass a real number, a symbol or a string"
            throw(NonsmoothError(:error_option, text))
        end
    end
    return solver.is_fresh ? begin!(solver, solver.x0) : solver
end

"""
    Nonsmooth.set_bounds!(solver; lower = nothing, upper = nothing)

Replace both sides of the bounds, from the same moment as [`Nonsmooth.set!`](@ref).
"""
function set_bounds!(solver::Solver; lower = nothing, upper = nothing)
    below, above = numbers("lower", lower, solver.n), numbers("upper", upper, solver.n)
    check(CAPI.nso_solver_set_bounds(solver.handle, solver.n, below, above))
    return solver.is_fresh ? begin!(solver, solver.x0) : solver
end
