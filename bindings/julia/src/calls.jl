# One call for each kind of problem.

"""
    least_squares(f, x0; keywords...) -> Result
    least_squares(f!, x0, m; keywords...) -> Result

Minimise half the sum of squares of the values that `f(x)` returns, or the `m` that `f!(F, x)`
writes. They may have kinks. [`Nonsmooth.Solver`](@ref) lists the keywords.

```julia
least_squares((F, x) -> F .= abs.(x) .- 2, [0.5], 1; tolerance = 1e-10)
```
"""
function least_squares(f, x0, m::Union{Integer,Nothing} = nothing; keywords...)
    return Solver(solve!, :least_squares, f, x0, m; keywords...)
end

"""
    complementarity(f!, x0; keywords...) -> Result

Find `x >= 0` with `F >= 0` and `x .* F == 0`, where `F = f(x)` or `f!(F, x)` writes it; or the like
for other bounds. `lower` is 0 if left out, so pass `-Inf` for a free variable.
[`Nonsmooth.Solver`](@ref) lists the keywords.

```julia
complementarity((F, x) -> F .= [2 1; 1 2] * x + [-1, 1], [1, 1])
```
"""
function complementarity(f, x0; keywords...)
    return Solver(solve!, :complementarity, f, x0; keywords...)
end

"""
    sum_abs(f, x0; keywords...) -> Result
    sum_abs(f!, x0, m; keywords...) -> Result

Minimise the sum of the absolute values that `f(x)` returns, or the `m` that `f!(F, x)` writes.
[`Nonsmooth.Solver`](@ref) lists the keywords.

```julia
sum_abs((F, x) -> F .= x[1] .- [1, 2, 90], [0], 3)
```
"""
function sum_abs(f, x0, m::Union{Integer,Nothing} = nothing; keywords...)
    return Solver(solve!, :sum_abs, f, x0, m; keywords...)
end

"""
    max_abs(f, x0; keywords...) -> Result
    max_abs(f!, x0, m; keywords...) -> Result

Minimise the largest absolute value that `f(x)` returns, or of the `m` that `f!(F, x)` writes.
[`Nonsmooth.Solver`](@ref) lists the keywords.

```julia
max_abs((F, x) -> F .= x[1] .- [1, 2, 9], [0], 3)
```
"""
function max_abs(f, x0, m::Union{Integer,Nothing} = nothing; keywords...)
    return Solver(solve!, :max_abs, f, x0, m; keywords...)
end

"""
    minimax(f, x0; keywords...) -> Result
    minimax(f!, x0, m; keywords...) -> Result

Minimise the largest value that `f(x)` returns, or of the `m` that `f!(F, x)` writes.
[`Nonsmooth.Solver`](@ref) lists the keywords.

```julia
minimax((F, x) -> F .= (x[1] .- [0, 2]) .^ 2, [5], 2)
```
"""
function minimax(f, x0, m::Union{Integer,Nothing} = nothing; keywords...)
    return Solver(solve!, :minimax, f, x0, m; keywords...)
end

"""
    minimize(f, x0; keywords...) -> Result

Minimise `f(x)`, which may have kinks, from its values alone or with `subgradient!` or `prox!`.
[`Nonsmooth.Solver`](@ref) lists the keywords.

```julia
minimize(x -> sum(abs, x), [3, -2]; subgradient! = (g, x) -> g .= sign.(x))
```
"""
function minimize(f, x0; keywords...)
    return Solver(solve!, :minimize, f, x0; keywords...)
end
