# The matrix that a Jacobian function writes into, and the values that the library is told.

struct DenseJacobian
    matrix::Matrix{Float64}
end

mutable struct SparseJacobian
    matrix::SparseMatrixCSC{Float64,Int}
    # The entries that the library knows of. The user's function never sees this copy.
    pattern::SparseMatrixCSC{Float64,Int}
end

# The objective's rows above the constraints'.
struct StackedJacobian{T,B}
    top::T
    bottom::B
    values::Vector{Float64}
end

new_block(::String, ::Nothing, m::Int, n::Int) = DenseJacobian(zeros(m, n))
function new_block(name::String, prototype, m::Int, n::Int)
    if !(prototype isa SparseMatrixCSC && size(prototype) == (m, n))
        refuse("$name is a $(summary(prototype)); pass a $m by $n SparseMatrixCSC")
    end
    # Its stored entries count, zeros included.
    rows, columns, _ = findnz(prototype)
    pattern = sparse(Vector{Int}(rows), Vector{Int}(columns), zeros(length(rows)), m, n)
    return SparseJacobian(copy(pattern), pattern)
end

# The row and the column of each value that `entries` gives.
triplets(jacobian::SparseJacobian) = findnz(jacobian.pattern)[1:2]
function triplets(jacobian::DenseJacobian)
    m, n = size(jacobian.matrix)
    return repeat(1:m, n), repeat(1:n; inner = m)
end
function triplets(jacobian::StackedJacobian)
    (i, j), (k, l) = triplets(jacobian.top), triplets(jacobian.bottom)
    return [i; k .+ size(jacobian.top.matrix, 1)], [j; l]
end

is_sparse(jacobian) = jacobian isa SparseJacobian
is_sparse(jacobian::StackedJacobian) = is_sparse(jacobian.top) || is_sparse(jacobian.bottom)

# Makes what the Jacobian's functions write into, and gives the problem its pattern if it has one.
function state_jacobian(problem, prototypes, (m, count, n), is_written::Bool)
    is_written || any(!isnothing, prototypes) || return DenseJacobian(zeros(0, 0))
    jacobian = new_block("jac_prototype", prototypes[1], m, n)
    if count > 0
        bottom = new_block("constraint_jac_prototype", prototypes[2], count, n)
        values = zeros(length(entries(jacobian)) + length(entries(bottom)))
        jacobian = StackedJacobian(jacobian, bottom, values)
    end
    if is_sparse(jacobian)
        i, j = Vector{Int64}.(triplets(jacobian))
        check(CAPI.nso_problem_set_sparsity(problem, length(i), i, j, INDEX_BASE))
    end
    return jacobian
end

function has_pattern(jacobian::SparseJacobian)
    matrix, pattern = jacobian.matrix, jacobian.pattern
    return matrix.colptr == pattern.colptr && rowvals(matrix) == rowvals(pattern)
end

cleared!(jacobian::DenseJacobian) = fill!(jacobian.matrix, 0.0)
function cleared!(jacobian::SparseJacobian)
    if !has_pattern(jacobian)
        jacobian.matrix = copy(jacobian.pattern)
    end
    fill!(nonzeros(jacobian.matrix), 0.0)
    return jacobian.matrix
end

entries(jacobian::DenseJacobian) = jacobian.matrix
function entries(jacobian::SparseJacobian)
    has_pattern(jacobian) && return nonzeros(jacobian.matrix)
    # The function has added or dropped stored entries.
    pattern = jacobian.pattern
    gathered = zeros(length(nonzeros(pattern)))
    for (i, j, value) in zip(findnz(jacobian.matrix)...)
        column = nzrange(pattern, j)
        found = searchsorted(view(rowvals(pattern), column), i)
        if !isempty(found)
            gathered[column[first(found)]] = value
        elseif value != 0
            refuse("J[$i, $j] is $value, but jac_prototype does not store it; add that entry")
        end
    end
    return gathered
end
function entries(jacobian::StackedJacobian)
    top, bottom = entries(jacobian.top), entries(jacobian.bottom)
    # Dense blocks interleave by columns. Triplets follow one another.
    runs = is_sparse(jacobian) ? 1 : size(top, 2)
    above, below = length(top) ÷ runs, length(bottom) ÷ runs
    for run in 0:(runs - 1)
        place = run * (above + below) + 1
        copyto!(jacobian.values, place, top, run * above + 1, above)
        copyto!(jacobian.values, place + above, bottom, run * below + 1, below)
    end
    return jacobian.values
end
