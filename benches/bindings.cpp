// What the C++ and Fortran layers add to the time of C callbacks, on a residual that costs nothing.
#include <cmath>
#include <cstdio>
#include <nonsmooth.hpp>

#include "support/driver.h"

extern "C" double solve_in_fortran(int kind, bool derived, int n, double *x);

namespace {

constexpr int REPEATS = 40;
constexpr double SECONDS_A_REPEAT = 0.01;

template <class X, class R> void residual(std::size_t n, const X &x, const R &r) {
    for (std::size_t i = 0; i < n; i += 2)
        r[i] = 10 * (x[i + 1] - x[i] * x[i]), r[i + 1] = 1 - x[i];
}

int32_t c_residual(void *, int64_t n, const double *x, int64_t, double *r) {
    residual(n, x, r);
    return 0;
}

int32_t c_jacobian(void *, int64_t n, const double *x, int64_t, double *J) {
    for (int64_t i = 0; i < n; i += 2)
        J[i + n * i] = -20 * x[i], J[i + n * (i + 1)] = 10, J[i + 1 + n * i] = -1;
    return 0;
}

double solve_in_c(int kind, bool derived, int n, double *x) {
    nso_problem *problem = nullptr;
    nso_solver *solver = nullptr;
    driver_require(nso_problem_new(kind, n, n, &problem));
    driver_require(nso_problem_set_residual(problem, c_residual, nullptr));
    if (derived) driver_require(nso_problem_set_jacobian(problem, c_jacobian, nullptr));
    driver_require(nso_solver_new(problem, NSO_AUTO, &solver));
    driver_require(driver_solve(solver, n, x));
    driver_figure(solver, "algorithm");
    const auto counters = nonsmooth::detail::read_counters(
        [&](const char *figure) { return driver_figure(solver, figure); });
    nso_solver_message(solver);
    nso_solver_free(solver);
    nso_problem_free(problem);
    return counters.evaluations;
}

double solve_in_cpp(int kind, bool derived, int n, double *x0) {
    nonsmooth::Problem problem(nonsmooth::Kind{kind}, n, n);
    problem.residual([](auto x, auto r) { residual(x.size(), x, r); });
    const auto jacobian = [](auto x, auto J) {
        for (std::size_t i = 0; i < x.size(); i += 2)
            J(i, i) = -20 * x[i], J(i, i + 1) = 10, J(i + 1, i) = -1;
    };
    if (derived) problem.jacobian(jacobian);
    return nonsmooth::solve(problem, nonsmooth::Input(x0, n)).evaluations;
}

void compare(const char *title, int kind, bool derived, int n) {
    const std::array languages = {solve_in_c, solve_in_cpp, solve_in_fortran};
    std::array<double, 3> best = {HUGE_VAL, HUGE_VAL, HUGE_VAL}, evaluations = {};
    std::vector<double> x(n);
    int solves = 1;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        for (std::size_t k = 0; k < languages.size(); k++) {
            const double began = driver_seconds();
            for (int solve = 0; solve < solves; solve++) {
                for (int i = 0; i < n; i++) x[i] = i % 2 ? 1 : -1.2 - 0.1 * i / n;
                evaluations[k] = languages[k](kind, derived, n, x.data());
            }
            best[k] = std::min(best[k], (driver_seconds() - began) / solves);
        }
        solves = static_cast<int>(std::ceil(SECONDS_A_REPEAT / best[0]));
    }
    if (evaluations[1] != evaluations[0] || evaluations[2] != evaluations[0])
        throw std::runtime_error("the languages took different paths");
    std::printf("| %s | %d | %.0f | %.1f | %+.1f%% | %+.1f%% |\n", title, n, evaluations[0],
                1e6 * best[0], 100 * (best[1] / best[0] - 1), 100 * (best[2] / best[0] - 1));
}

} // namespace

int main() try {
    std::printf("## Language bindings\n\n"
                "The extended Rosenbrock residual, which costs a few nanoseconds a variable. Each "
                "time is the\nprocessor time of a whole solve, from stating the problem to freeing "
                "it: the best of %d\nalternating repeats, at `-O2`. C uses callbacks. The three "
                "languages take the same steps,\nand read the same figures.\n\n"
                "| Problem | n | Evaluations | C, microseconds | C++ adds | Fortran adds |\n"
                "|---|---|---|---|---|---|\n",
                REPEATS);
    for (const int n : {2, 10, 100}) compare("least squares, Jacobian", NSO_LEAST_SQUARES, true, n);
    for (const int n : {2, 10, 100})
        compare("least squares, differences", NSO_LEAST_SQUARES, false, n);
    for (const int n : {2, 10}) compare("sum of absolute values", NSO_SUM_ABS, false, n);
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
