"""
Least squares, complementarity and minimisation with kinks.

Solve in one call with [`least_squares`](@ref), [`complementarity`](@ref), [`sum_abs`](@ref),
[`max_abs`](@ref), [`minimax`](@ref) or [`minimize`](@ref), or step a [`Nonsmooth.Solver`](@ref).
[`Nonsmooth.curve_fit`](@ref) fits a model to data.
The environment variable `NONSMOOTH_LIBRARY` may give the shared library's path.
"""
module Nonsmooth

import Libdl
using SparseArrays: SparseMatrixCSC, findnz, nonzeros, nzrange, rowvals, sparse

export least_squares, complementarity, sum_abs, max_abs, minimax, minimize, succeeded

include("c_api.jl")
include("names.jl")
include("handles.jl")
include("jacobians.jl")
include("functions.jl")
include("statement.jl")
include("solver.jl")
include("running.jl")
include("batches.jl")
include("result.jl")
include("calls.jl")
include("curves.jl")
include("smoothing.jl")

function __init__()
    path = get(ENV, "NONSMOOTH_LIBRARY", "")
    if isempty(path)
        checkout = normpath(joinpath(@__DIR__, "..", "..", "..", "target", "release"))
        path = Libdl.find_library(["libnonsmooth", "nonsmooth"], [checkout])
    end
    CAPI.set_library(path)
    return nothing
end

end
