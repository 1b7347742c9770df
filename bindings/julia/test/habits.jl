# What users of other Julia packages expect. runtests.jl includes this.
using Distributed: @everywhere, addprocs, pmap, rmprocs

rosenbrock(x) = [10 * (x[2] - x[1]^2), 1 - x[1]]
path_of(result) = (result.status, result.iterations, result.evaluations, result.x)

@testset "a function may return its values" begin
    calls = Ref(0)
    counted(x) = (calls[] += 1; rosenbrock(x))
    result = least_squares(counted, [-3, 1]; lower = -2)
    @test path_of(result) == path_of(least_squares(rosenbrock!, [-3, 1], 2; lower = -2))
    @test calls[] == result.evaluations
    slopes(x) = [-20*x[1] 10; -1 0]
    @test near(least_squares(rosenbrock, [0, 0], 2; jacobian = slopes, check_derivatives = 1), [1, 1])
    prototype = sparse([1 1; 1 0])
    result = least_squares(rosenbrock, [0, 0]; jacobian = sparse ∘ slopes, jac_prototype = prototype)
    @test near(result, [1, 1])
    @test near(complementarity(x -> x .+ [1, -1], [1, 2]), [0, 1])
    @test near(minimize(x -> sum(abs, x), [3, -2]; subgradient = x -> sign.(x)), [0, 0])
end

@testset "a function that changes x does not change the objective" begin
    untidy!(g, x) = (g .= sign.(x); x .= 0)
    result = minimize(x -> sum(abs, x), [3, -2]; subgradient! = untidy!)
    @test near(result, [0, 0]) && result.objective == sum(abs, result.x)
    swapped = (x, g) -> g .= sign.(x)
    result = minimize(x -> sum(abs, x), [3, -2]; subgradient! = swapped, max_evaluations = 200)
    @test result.objective == sum(abs, result.x)
    @test !succeeded(result) || near(result, [0, 0])
end

@testset "the direct search takes f beside its subgradient" begin
    given = (subgradient = x -> sign.(x), lower = 1, algorithm = :direct_search)
    @test near(minimize(x -> sum(abs, x), [3, 2]; given...), [1, 1])
end

module Other
    export converged
    converged(_) = :theirs
end

module Both
    using Nonsmooth, ..Other
    answer() = converged(nothing)
end

@testset "the older name works, and gives way to another package's" begin
    @test Nonsmooth.converged === succeeded
    @test Both.answer() == :theirs
end

@testset "only true from the monitor stops" begin
    history = Float64[]
    record(solver) = push!(history, Nonsmooth.figure(solver, :objective))
    @test least_squares(rosenbrock, [-1.2, 1]; monitor = record).iterations == length(history) > 1
end

@testset "settings reach a run that has not moved, and `do` frees the solver" begin
    kept = Solver(:least_squares, x -> x .- 1, [0.0]) do solver
        Nonsmooth.set_bounds!(solver; upper = 0.5)
        @test near(Nonsmooth.solve!(solver), [0.5])
        return solver
    end
    @test refused(() -> Nonsmooth.step!(kept), :error_state, "freed")
    solver = Nonsmooth.set!(Solver(:least_squares, rosenbrock, [-1.2, 1]); max_iterations = 1)
    @test Nonsmooth.solve!(solver).status == :iteration_limit
end

@testset "an evaluation allocates nothing" begin
    slopes!(J, x) = (J[1, 1] = -20 * x[1]; J[1, 2] = 10; J[2, 1] = -1)
    distance(x) = abs(x[1]) + abs(x[2] - 1)
    signs!(g, x) = (g[1] = sign(x[1]); g[2] = sign(x[2] - 1))
    finish!(solver) = (while Nonsmooth.step!(solver) end)
    for solver in (
        Solver(:least_squares, rosenbrock!, [-1.2, 1], 2),
        Solver(:least_squares, rosenbrock!, [-1.2, 1], 2; jacobian! = slopes!),
        Solver(:minimize, distance, [3, 4]),
        Solver(:minimize, distance, [3, 4]; subgradient! = signs!),
    )
        finish!(solver)
        Nonsmooth.start!(solver, [-1.2, 3])
        @test @allocated(finish!(solver)) == 0
    end
end

@testset "the smoothing blocks are generic, and agree with the library's" begin
    C = Nonsmooth.CAPI
    for t in (-Inf, -2, -0.3, 0, 0.2, 1, 3, NaN), mu in (0, 0.5, -1)
        d, e = Ref(0.0), Ref(0.0)
        @test isequal(Nonsmooth.smooth_abs(t, mu), (C.nso_smooth_abs(t, mu, d), d[]))
        @test isequal(Nonsmooth.smooth_min(t, 0, mu), (C.nso_smooth_min(t, 0, mu, d, e), d[], e[]))
        @test isequal(Nonsmooth.smooth_mid(0, t, 1, mu), (C.nso_smooth_mid(0, t, 1, mu, d), d[]))
    end
    @test Nonsmooth.smooth_abs(big(1) / 3, 1)[1] ≈ big(5) / 9
    ours = Nonsmooth.smooth_fischer_burmeister(big(-3), 4, 3, 0.5)
    @test ours[1] isa BigFloat
    @test all(Float64.(ours) .≈ Nonsmooth.smooth_fischer_burmeister(-3, 4, 3, 0.5))
end

@testset "a run does not depend on who evaluates" begin
    f = x -> [10 * (x[2] - x[1]^2), log(x[1])]
    run(; keywords...) = least_squares(f, [9, 1]; batch_size = 3, keywords...)
    alone = run()
    @test near(alone, [1, 1]) && alone.rounds < alone.evaluations
    @test path_of(run(parallel = :threads)) == path_of(run(parallel = map)) == path_of(alone)
    flags = ["--startup-file=no", "--project=$(Base.active_project())"]
    workers = addprocs(1; exeflags = flags)
    @everywhere workers Core.eval(Main, :(using Nonsmooth))
    @test path_of(run(parallel = pmap)) == path_of(alone)
    rmprocs(workers)
    mine = ErrorException("mine")
    @test thrown(() -> least_squares((F, x) -> throw(mine), [0], 1; parallel = :threads)) === mine
end

@testset "a finished run replays with no call" begin
    mktempdir() do folder
        journal = joinpath(folder, "run.csv")
        first = least_squares(rosenbrock, [-1.2, 1]; journal)
        again = least_squares(x -> error("called"), [-1.2, 1]; journal)
        @test path_of(again) == path_of(first) && again.replayed == first.evaluations
        @test refused(() -> sum_abs(rosenbrock, [0, 0]; journal), :error_file, "another problem")
    end
end

# The line through (0, 0), (1, 1), (2, 2) and (3, 4), whose variance is 0.15.
@testset "a curve fit has standard errors" begin
    line(t, p) = p[1] .+ p[2] * t
    data = ([0, 1, 9, 2, 3, 7], [0, 1, missing, 2, 4, 99], [4, 4, 4, 4, 4, 0])
    @test_throws "position 3" Nonsmooth.curve_fit(line, data..., [1, 1])
    for jacobian in (nothing, (t, p) -> [one.(t) t])
        fit = Nonsmooth.curve_fit(line, data..., [1, 1]; jacobian, omit_missing = true)
        @test near(fit, [-0.2, 1.3]) && isapprox(fit.jacobian[4, :], [2, 6]; rtol = 1e-6)
        @test isapprox(fit.covariance, [0.105 -0.045; -0.045 0.03]; rtol = 1e-5)
        @test occursin("+/- 0.173", repr("text/plain", fit))
    end
    A = sparse([ones(4) 0:3])
    fit = least_squares(p -> A * p - [0, 1, 2, 4], [1, 1]; jac_prototype = A, statistics = true)
    @test isapprox(fit.standard_errors, sqrt.([0.105, 0.03]); rtol = 1e-5)
    @test isapprox(fit.jacobian, A; rtol = 1e-6) && isnothing(fit.covariance)
end

@testset "a dual gives the primal solution" begin
    # Minimise x, for x in {0, 1} and 4 x >= 1.
    function subgradient!(g, u)
        x = 4 * u[1] > 1
        g .= (4 * x - 1, x)
        return u[1] * g[1] - x
    end
    for parallel in (nothing, map)
        found = minimize(nothing, [0]; subgradient!, lower = 0, primal = 1, parallel)
        @test succeeded(found) && isapprox(found.primal, [0.25]; atol = 1e-5)
    end
    @test refused(() -> minimize(nothing, [0]; subgradient!, primal = true), :error_argument, "length")
end
