# The library's errors and handles.

"""
    Nonsmooth.NonsmoothError

Misuse of the library. `status` is a symbol such as `:error_option`, and `message` names the
argument, its value and the remedy.
"""
struct NonsmoothError <: Exception
    status::Symbol
    message::String
end

Base.showerror(io::IO, failure::NonsmoothError) = print(io, "NonsmoothError: ", failure.message)

refuse(message::String) = throw(NonsmoothError(:error_argument, message))

const INDEX_BASE = 1

function check(status::Int32)
    if status < 0
        # The text belongs to the thread, which a task may leave as soon as it yields.
        message = unsafe_string(CAPI.nso_last_error_worded(INDEX_BASE, WORDS))
        throw(NonsmoothError(name_of(STATUSES, status), message))
    end
    return status
end

# A `ccall` is given this object and not its pointer, and so keeps it alive.
mutable struct Handle{T}
    pointer::Ptr{T}
end

function Base.unsafe_convert(::Type{Ptr{T}}, handle::Handle{T}) where {T}
    if handle.pointer == C_NULL
        throw(NonsmoothError(:error_state, "the solver was freed; make a new one"))
    end
    return handle.pointer
end

# A copied pointer would outlive its solver.
function Base.deepcopy_internal(::Handle, ::IdDict)
    return throw(NonsmoothError(:error_state, "a solver cannot be copied; make a new one"))
end

release(pointer::Ptr{CAPI.nso_problem}) = CAPI.nso_problem_free(pointer)
release(pointer::Ptr{CAPI.nso_solver}) = CAPI.nso_solver_free(pointer)

function free!(handle::Handle{T}) where {T}
    pointer = handle.pointer
    handle.pointer = Ptr{T}(C_NULL)
    release(pointer)
    return nothing
end

function require_library()
    if isempty(CAPI.library)
        refuse("libnonsmooth was not found; set NONSMOOTH_LIBRARY to its path, and restart")
    end
    return nothing
end

# `make(arguments..., place)` writes a new pointer to `place`.
function new_handle(::Type{T}, make::Function, arguments...) where {T}
    place = Ref{Ptr{T}}(Ptr{T}(C_NULL))
    check(make(arguments..., place))
    return finalizer(free!, Handle{T}(place[]))
end

# A copy of a vector argument, or NULL for `nothing`. One number stands for all n.
numbers(::String, ::Nothing, ::Int) = C_NULL
numbers(::String, value::Real, n::Int) = fill(Float64(value), n)
function numbers(name::String, values, n::Int)
    if !(values isa AbstractVector && all(value -> value isa Real, values))
        refuse("$name is a $(typeof(values)); pass a vector of real numbers")
    elseif length(values) != n
        refuse("the length of $name is $(length(values)); pass $n values")
    end
    return copyto!(Vector{Float64}(undef, n), values)
end
