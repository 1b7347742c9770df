// The C++ layer with the standard containers, batches and a journal, whose path is the argument.
#include <cmath>
#include <nonsmooth.hpp>
#include <sstream>

#include "check.h"

using namespace nonsmooth;
using Numbers = std::vector<double>;

namespace {

void rosenbrock(const double *x, double *r) {
    r[0] = 10 * (x[1] - x[0] * x[0]);
    r[1] = 1 - x[0];
}

Numbers returned(const Numbers &x) {
    Numbers r(2);
    rosenbrock(x.data(), r.data());
    return r;
}

template <class F> bool fails(Status status, F call) {
    try {
        call();
    } catch (const Error &error) {
        return error.status() == status;
    }
    return false;
}

void functions_take_pointers_and_containers() {
    const Numbers x = least_squares(rosenbrock, {-1.2, 1}, 2).x;
    CHECK_NEAR(std::hypot(x[0] - 1, x[1] - 1), 0, 1e-7);
    CHECK(least_squares(returned, {-1.2, 1}, 2).x == x);
    const auto writing = [](const Numbers &at, Numbers &r) { r = returned(at); };
    CHECK(least_squares(writing, {-1.2, 1}, 2).x == x);
    const auto fixed = [](std::array<double, 2> at, Output r) { rosenbrock(at.data(), r.data()); };
    CHECK(least_squares(fixed, {-1.2, 1}, 2).x == x);
    CHECK(fails(Status::error_argument, [&] { least_squares(writing, {0, 0}, 3); }));
    CHECK(fails(Status::error_argument, [&] { least_squares(fixed, {0, 0, 0}, 2); }));
    CHECK_NEAR(minimize([](const Numbers &at) { return std::abs(at[0] - 2); }, {0}).x[0], 2, 1e-6);
}

void a_monitor_may_return_nothing() {
    int calls = 0;
    const auto count = [&](const Solver &) { calls++; };
    CHECK(least_squares(rosenbrock, {-1.2, 1}, 2, {{"monitor", count}}).iterations == calls);
}

void a_derivative_holds_zeros_again_after_an_exception() {
    bool has_thrown = false;
    Problem problem(Kind::least_squares, 1, 1);
    problem.residual([](auto x, auto r) { r[0] = x[0] - 1; }).jacobian([&](auto, auto J) {
        CHECK(J[0] == 0);
        J[0] = 1;
        if (!std::exchange(has_thrown, true)) throw Error(Status::stopped, "mine");
    });
    Solver solver(problem);
    CHECK(fails(Status::stopped, [&] { solver.start({0}).solve(); }));
    CHECK_NEAR(solver.solve().x[0], 1, 1e-8);
}

void batches_give_the_run_of_solve() {
    Solver solver(Problem(Kind::least_squares, 2, 2).declare(Request::residual),
                  {{"batch_size", 4}});
    solver.start({-1.2, 1});
    while (const auto batch = solver.ask_batch()) {
        Numbers values(2 * batch->count);
        for (std::size_t k = 0; k < batch->count; k++)
            rosenbrock(batch->x(k).data(), &values[2 * k]);
        solver.tell_batch(values);
    }
    const Result result = solver.result();
    CHECK(result.x == least_squares(rosenbrock, {-1.2, 1}, 2, {{"batch_size", 4}}).x);
    CHECK(result.rounds < result.evaluations);
}

void a_finished_run_replays_with_no_call(const char *path) {
    const Result first = least_squares(rosenbrock, {-1.2, 1}, 2, {{"journal", path}});
    const Result again =
        least_squares([](auto, auto) { CHECK(false); }, {-1.2, 1}, 2, {{"journal", path}});
    CHECK(again.x == first.x && again.replayed == first.evaluations);
    CHECK(fails(Status::error_file, [&] { sum_abs(rosenbrock, {0, 0}, 2, {{"journal", path}}); }));
}

// The line through (0, 0), (1, 1), (2, 2) and (3, 4), whose variance is 0.15, by the normal
// equations.
void a_curve_fit_has_standard_errors() {
    const auto line = [](double t, auto p) { return p[0] + p[1] * t; };
    const auto sloped = [](double t, auto p, auto g) {
        return g[0] = 1, g[1] = t, p[0] + p[1] * t;
    };
    Data data = {{0, 1, 9, 2, 3, 7}, {0, 1, NAN, 2, 4, 99}, {4, 4, 4, 4, 4, 0}};
    CHECK(fails(Status::error_argument, [&] { curve_fit(line, data, {1, 1}); }));
    data.omit_missing = true;
    for (const Fit &fit : {curve_fit(line, data, {1, 1}), curve_fit(sloped, data, {1, 1})}) {
        CHECK(fit.omitted == std::vector<std::size_t>({2, 5}));
        CHECK_NEAR(fit.x[1], 1.3, 1e-6);
        CHECK_NEAR(fit.standard_errors.at(1), std::sqrt(0.15 / 5), 1e-6);
        CHECK_NEAR(fit.covariance.at(1), -0.15 * 1.5 / 5, 1e-6);
        CHECK_NEAR(fit.jacobian.at(7), 2 * 3, 1e-6);
        std::ostringstream printed;
        printed << fit;
        CHECK(printed.str().find("p[1] = 1.3 +/- 0.1732") != std::string::npos);
    }
    CHECK(curve_fit(line, data, {1, 1}, {{"max_evaluations", 2}}).standard_errors.empty());
}

// The dual of: minimise x, for x in {0, 1} and 4 x >= 1.
void a_dual_gives_the_primal_solution() {
    Problem problem(Kind::minimize, 1, 1);
    problem.subgradient([](Input u, Output g) {
        const double x = 4 * u[0] > 1;
        g[0] = 4 * x - 1, g[1] = x;
        return u[0] * g[0] - x;
    });
    const Result result = solve(problem.bounds({0}).primal(1), {0});
    if (CHECK(result.converged() && result.primal.size() == 1))
        CHECK_NEAR(result.primal[0], 0.25, 1e-5);
}

} // namespace

int main(int count, char **arguments) try {
    functions_take_pointers_and_containers();
    a_monitor_may_return_nothing();
    a_derivative_holds_zeros_again_after_an_exception();
    batches_give_the_run_of_solve();
    a_dual_gives_the_primal_solution();
    a_curve_fit_has_standard_errors();
    if (CHECK(count == 2)) a_finished_run_replays_with_no_call(arguments[1]);
    return check_summary();
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
