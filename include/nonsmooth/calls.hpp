// One call for each kind of problem.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef NONSMOOTH_CALLS_HPP
#define NONSMOOTH_CALLS_HPP

#include <functional>
#include <utility>

#include "solver.hpp"

namespace nonsmooth {

/// Solves any problem from x0. The six calls below state the simplest ones for you.
inline Result solve(const Problem &problem, const Vector &x0, const Options &options = {}) {
    return Solver(problem, options).start(x0).solve();
}

namespace detail {
/// As `solve`, with any option "loss" stated on the problem.
inline Result solve_with_loss(Problem &problem, const Vector &x0, const Options &options) {
    Options others;
    for (const Option &option : options) {
        const auto *loss = std::get_if<std::pair<Loss, double>>(&option.value);
        if (loss && option.name == "loss") {
            problem.loss(loss->first, loss->second);
        } else {
            others.push_back(option);
        }
    }
    return solve(problem, x0, others);
}

template <class F>
Result solve_residual(Kind kind, F f, const Vector &x0, std::size_t m, const Options &options,
                      const Bounds &bounds) {
    Problem problem(kind, x0.size(), m);
    problem.residual(std::ref(f)).bounds(bounds.lower, bounds.upper);
    return solve_with_loss(problem, x0, options);
}
} // namespace detail

/// Minimises half the sum of squares of the m values that f(x, r) writes.
template <class F>
Result least_squares(F f, const Vector &x0, std::size_t m, const Options &options = {},
                     const Bounds &bounds = {}) {
    return detail::solve_residual(Kind::least_squares, std::move(f), x0, m, options, bounds);
}

/// Finds x >= 0 with F(x) >= 0 and x F(x) = 0, or the like for other bounds. f(x, r) writes F.
template <class F>
Result complementarity(F f, const Vector &x0, const Options &options = {},
                       const Bounds &bounds = {}) {
    return detail::solve_residual(Kind::complementarity, std::move(f), x0, x0.size(), options,
                                  bounds);
}

/// Minimises the sum of the absolute values that f(x, r) writes.
template <class F>
Result sum_abs(F f, const Vector &x0, std::size_t m, const Options &options = {},
               const Bounds &bounds = {}) {
    return detail::solve_residual(Kind::sum_abs, std::move(f), x0, m, options, bounds);
}

/// Minimises the largest absolute value that f(x, r) writes.
template <class F>
Result max_abs(F f, const Vector &x0, std::size_t m, const Options &options = {},
               const Bounds &bounds = {}) {
    return detail::solve_residual(Kind::max_abs, std::move(f), x0, m, options, bounds);
}

/// Minimises the largest value that f(x, r) writes.
template <class F>
Result minimax(F f, const Vector &x0, std::size_t m, const Options &options = {},
               const Bounds &bounds = {}) {
    return detail::solve_residual(Kind::minimax, std::move(f), x0, m, options, bounds);
}

/// Minimises what f(x) returns, or what f(x, g) returns while it writes a subgradient.
template <class F>
Result minimize(F f, const Vector &x0, const Options &options = {}, const Bounds &bounds = {}) {
    Problem problem(Kind::minimize, x0.size(), 1);
    if constexpr (detail::takes_output<F>()) {
        problem.subgradient(std::ref(f));
    } else {
        problem.objective(std::ref(f));
    }
    return solve(problem.bounds(bounds.lower, bounds.upper), x0, options);
}

} // namespace nonsmooth

#endif
