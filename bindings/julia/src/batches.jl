# Batches of points, for the keyword `parallel`.

function default_batch_size(parallel)
    parallel === :threads && return Threads.nthreads()
    if !(parallel isa Function)
        refuse("parallel is $(repr(parallel)); pass :threads, or a function such as pmap")
    end
    # Distributed is loaded if its pmap is given, so this package need not depend on it.
    home = parentmodule(parallel)
    return isdefined(home, :nworkers) ? home.nworkers() : Sys.CPU_THREADS
end

function thread_map(task, points)
    running = [Threads.@spawn(task(x)) for x in points]
    # No task is left running, and the user's exception arrives as it was thrown.
    for each in running
        try
            wait(each)
        catch failure
            failure isa TaskFailedException || rethrow()
        end
    end
    return [istaskfailed(each) ? throw(each.result) : fetch(each) for each in running]
end

# Evaluates one point in buffers of its own, and gives `nothing` where it is undefined.
struct PointTask{F<:Functions} <: Function
    functions::F
    request::Int32
    parameter::Float64
    m::Int
    count::Int
    primal::Int
    origin::Vector{Float64}
end

function (task::PointTask)(x::Vector{Float64})
    out = Vectors(length(x), task.m, task.count, task.primal)
    return unless_undefined(x == task.origin) do
        return values_at!(out, task.functions, task.request, task.parameter, x)
    end
end

# As `answer_next!`, for a batch.
function answer_batch!(solver::Solver, functions::Functions, jacobian)
    n, room, count = solver.n, solver.points, Ref{Int64}(0)
    places = (solver.request, size(room, 2), count, n, room, solver.parameter)
    note!(solver, CAPI.nso_solver_ask_batch(solver.handle, places...))
    request = solver.request[]
    if solver.status != STATUSES.running || request == REQUESTS.progress
        return false
    elseif is_jacobian(request)
        return answer_next!(solver, functions, jacobian)
    end
    sizes = (solver.m, solver.count, solver.primal)
    task = PointTask(functions, request, solver.parameter[], sizes..., solver.origin)
    spread = solver.parallel === :threads ? thread_map : solver.parallel
    answers = spread(task, [room[:, k] for k in 1:count[]])
    len, has_f = shape(solver, request)
    f, values = fill(NaN, count[]), fill(NaN, len, count[])
    for (k, answer) in enumerate(answers)
        isnothing(answer) && continue
        f[k] = answer[1]
        store!("a function", view(values, :, k), answer[2])
    end
    check(CAPI.nso_solver_tell_batch(solver.handle, count[], has_f ? f : C_NULL, len, values))
    return true
end
