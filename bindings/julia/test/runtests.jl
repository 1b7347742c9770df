using Nonsmooth
using Nonsmooth: NonsmoothError, Solver
using SparseArrays: dropzeros!, sparse
using Test

function rosenbrock!(F, x)
    F[1] = 10 * (x[2] - x[1]^2)
    F[2] = 1 - x[1]
    return nothing
end

# What a call throws, or nothing.
function thrown(call)
    try
        call()
    catch failure
        return failure
    end
    return nothing
end

function refused(call, status::Symbol, words::String)
    failure = thrown(call)
    return failure isa NonsmoothError && failure.status == status && occursin(words, failure.message)
end

near(result, x) = isapprox(result.x, x; atol = 1e-4)

@testset "each kind" begin
    x0 = [-1.2, 1.0]
    result = least_squares(rosenbrock!, x0, 2)
    @test succeeded(result) && near(result, [1, 1]) && x0 == [-1.2, 1.0]
    @test result.algorithm == :smoothing_filter
    @test occursin("objective", repr("text/plain", result))
    @test near(least_squares(rosenbrock!, 0:1, 2; upper = [0.5, Inf]), [0.5, 0.25])
    @test near(complementarity((F, x) -> F .= x .+ 1, [1, 1]), [0, 0])
    @test near(complementarity((F, x) -> F .= x .+ 1, [1, 1]; lower = -Inf), [-1, -1])
    @test near(sum_abs((F, x) -> F .= x[1] .- [1, 2, 90], [0], 3), [2])
    @test near(max_abs((F, x) -> F .= x[1] .- [1, 2, 9], [0], 3), [5])
    @test near(minimax((F, x) -> F .= (x[1] .- [0, 2]) .^ 2, [5], 2), [1])
    @test near(minimize(x -> sum(abs, x), [3, -2]; subgradient! = (g, x) -> g .= sign.(x)), [0, 0])
    @test Nonsmooth.smooth_abs(-2, 0) == (2.0, -1.0)
    @test Nonsmooth.smooth_max(1, 3, 0) == (3.0, 0.0, 1.0)
end

@testset "an exception arrives unchanged, and no call follows" begin
    for k in 1:20, mine in (ErrorException("mine"), InterruptException())
        calls = Ref(0)
        failing! = function (F, x)
            calls[] += 1
            calls[] == k && throw(mine)
            return F .= (x[1:2] .- [5, -5]) .^ 3
        end
        bounds = (lower = [-9, -9, 1], upper = [9, 9, 1])
        @test thrown(() -> least_squares(failing!, [-1, 1, 1], 2; bounds...)) === mine
        @test calls[] == k
    end
end

@testset "a DomainError means undefined, except at the start" begin
    logarithm!(F, x) = F .= log(x[1]) + 3
    @test near(least_squares(logarithm!, [10], 1), [exp(-3)])
    @test_throws DomainError least_squares(logarithm!, [-1], 1)
end

@testset "a sparse Jacobian may change its stored entries" begin
    product!(F, x) = F .= [x[1] - 1, x[1] * x[2] - 2]
    function slopes!(J, x)
        J[1, 1], J[2, 1], J[2, 2] = 1.0, x[2], x[1]
        return dropzeros!(J)
    end
    run(S) = least_squares(product!, [0, 0], 2; jacobian! = slopes!, jac_prototype = S)
    @test near(run(sparse([1, 2, 2], [1, 1, 2], zeros(3))), [1, 2])
    @test refused(() -> run(sparse([1.0 0.0; 1.0 0.0])), :error_argument, "J[2, 2]")
    @test refused(() -> run(ones(2, 2)), :error_argument, "jac_prototype")
end

@testset "solves nest" begin
    shifted(x) = (x[1] - 1)^2
    lone = minimize(shifted, [3]).x
    nested = minimize([3]) do x
        @test minimize(shifted, [3]).x == lone
        return x[1]^2
    end
    @test nested.x == minimize(x -> x[1]^2, [3]).x
end

@testset "misuse is named" begin
    with(; keywords...) = () -> least_squares(rosenbrock!, [0, 0], 2; keywords...)
    @test refused(with(tolerence = 1e-3), :error_option, "tolerance")
    @test refused(with(tolerance = [1, 2]), :error_option, "tolerance")
    @test refused(with(algorithm = :newton), :error_option, "newton")
    @test refused(with(algorithm = :fischer_burmeister), :error_unsupported, ":smoothing_filter")
    @test refused(with(lower = [0, 2], upper = 1), :error_argument, "upper[2] = 1;")
    @test refused(with(loss = :l2), :error_option, "l2")
    @test refused(with(loss = Nonsmooth.Loss(:abs; rows = 2:3)), :error_argument, "2:3")
    @test refused(with(lcons = [0]), :error_argument, "both their function")
    @test refused(with(parallel = 4), :error_argument, "parallel")
    @test refused(with(jacobian = x -> ones(3, 2)), :error_argument, "(2, 2)")
    @test refused(() -> least_squares(rosenbrock!, [0, 0]), :error_argument, "pass m")
    @test refused(() -> least_squares(x -> x .+ im, [0]), :error_argument, "real numbers")
    @test refused(with(upper = [1]), :error_argument, "upper is 1")
    @test refused(with(monitor = Nonsmooth.step!), :error_state, "busy")
    @test refused(() -> least_squares(rosenbrock!, [im, 0], 2), :error_argument, "x0")
    @test refused(() -> least_squares((F, x) -> 0, [0], 1), :error_undefined, "undefined")
    @test refused(() -> least_squares((F, x) -> push!(F, 0), [0], 1), :error_argument, "length")
    @test refused(() -> minimize(x -> x, [0]), :error_argument, "objective")
end

@testset "stepping" begin
    solver = Solver(:least_squares, rosenbrock!, [-1.2, 1], 2; tolerance = 1e-9)
    while Nonsmooth.step!(solver)
        @test length(Nonsmooth.current_point(solver)) == 2
    end
    @test Nonsmooth.result(solver).x == least_squares(rosenbrock!, [-1.2, 1], 2; tolerance = 1e-9).x
    @test occursin("tolerance = 1e-9", Nonsmooth.describe(solver))
    Nonsmooth.start!(Nonsmooth.set_bounds!(solver; upper = 0.5), [0, 0])
    @test near(Nonsmooth.solve!(solver), [0.5, 0.25])
    @test refused(() -> deepcopy(solver), :error_state, "copied")
    Nonsmooth.free!(solver)
    Nonsmooth.free!(solver)
    @test refused(() -> Nonsmooth.step!(solver), :error_state, "freed")
end

@testset "the monitor stops, and progress is printed" begin
    third(solver) = Nonsmooth.figure(solver, :iterations) == 3
    mktemp() do path, io
        result = redirect_stdout(io) do
            return least_squares(rosenbrock!, [-1.2, 1], 2; monitor = third, verbosity = 2)
        end
        flush(io)
        @test result.status == :stopped && result.iterations == 3
        @test length(readlines(path)) == 4
    end
end

include("habits.jl")
