# The ask-and-tell loop. The user's functions are called from here and never from the library, so
# an exception or an interrupt crosses no foreign frame.

function require_idle(solver::Solver)
    if solver.busy
        text = "the solver is busy in one of your functions; give a nested solve its own solver"
        throw(NonsmoothError(:error_state, text))
    end
    return nothing
end

"""
    Nonsmooth.start!(solver, x0)

Begin another run, which reuses the workspace. `x0` is not changed.
"""
function start!(solver::Solver, x0)
    require_idle(solver)
    # The function's data may have changed since the call that learnt m.
    solver.functions.f isa Returning && (solver.functions.f.first = nothing)
    return begin!(solver, numbers("x0", x0, solver.n))
end

function begin!(solver::Solver, x0::Vector{Float64})
    check(CAPI.nso_solver_start(solver.handle, solver.n, x0))
    solver.x0, solver.origin = x0, current_point(solver)
    solver.status, solver.is_fresh = STATUSES.running, true
    solver.is_verbose = figure(solver, :verbosity) > 0
    if !isnothing(solver.parallel)
        solver.points = zeros(solver.n, Int(figure(solver, :batch_size)))
    end
    return solver
end

"""
    Nonsmooth.step!(solver) -> Bool

Take one iteration, and return whether the run goes on. After an exception or an interrupt, the
solver still holds the best point, and the next step repeats the call that failed.
"""
function step!(solver::Solver)
    require_idle(solver)
    solver.busy, solver.is_fresh = true, false
    try
        return answer_until_progress!(solver, solver.functions, solver.jacobian)::Bool
    finally
        solver.busy = false
    end
end

"""
    Nonsmooth.solve!(solver) -> Result

Step until the run ends.
"""
function solve!(solver::Solver)
    running = true
    while running
        running = step!(solver)
    end
    return result(solver)
end

"""
    Nonsmooth.cancel!(solver)

End the run with the status `:stopped`, before its next evaluation.
"""
cancel!(solver::Solver) = CAPI.nso_solver_cancel(solver.handle)

function answer_until_progress!(solver::Solver, functions::Functions, jacobian)
    has_answered = true
    while has_answered
        has_answered = if isnothing(solver.parallel)
            answer_next!(solver, functions, jacobian)
        else
            # Called by its name, so that a serial solve does not wait for it to compile.
            Base.invokelatest(answer_batch!, solver, functions, jacobian)::Bool
        end
    end
    solver.status == STATUSES.running || return false
    !isnothing(solver.monitor) && solver.monitor(solver) === true && cancel!(solver)
    return true
end

# Takes note of how the run stands.
function note!(solver::Solver, status::Int32)
    solver.status = status
    check(status)
    solver.is_verbose && print(text_of(CAPI.nso_solver_take_log, solver))
    return nothing
end

# Asks, and answers. It returns false at the end of an iteration or of the run.
function answer_next!(solver::Solver, functions::Functions, jacobian)
    handle, x = solver.handle, solver.x
    note!(solver, CAPI.nso_solver_ask(handle, solver.request, length(x), x, solver.parameter))
    request, parameter = solver.request[], solver.parameter[]
    (solver.status == STATUSES.running && request != REQUESTS.progress) || return false
    told = unless_undefined(x == solver.origin) do
        if is_jacobian(request)
            slopes = jacobian_at!(jacobian, solver.vectors, functions, request, parameter, x)
            return tell!(solver, 0.0, slopes)
        end
        objective, values = values_at!(solver.vectors, functions, request, parameter, x)
        return tell!(solver, objective, values)
    end
    return isnothing(told) ? tell!(solver, NaN, fill(NaN, shape(solver, request)[1])) : true
end

function tell!(solver::Solver, f::Float64, values::Array{Float64})
    check(CAPI.nso_solver_tell(solver.handle, f, length(values), values))
    return true
end

# sqrt(-1.0) means "undefined here", but at the start it is more likely a mistake.
function unless_undefined(evaluate::F, is_at_start::Bool) where {F}
    try
        return evaluate()
    catch failure
        (failure isa DomainError && !is_at_start) || rethrow()
        return nothing
    end
end

# The count of values that answer a request, and whether it takes f too.
function shape(solver::Solver, request::Int32)
    len, has_f = Ref{Int64}(0), Ref{Int32}(0)
    check(CAPI.nso_solver_request_shape(solver.handle, request, len, has_f, Ref(0.0)))
    return len[], has_f[] != 0
end
