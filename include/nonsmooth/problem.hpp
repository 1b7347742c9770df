// The statement of a problem.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef NONSMOOTH_PROBLEM_HPP
#define NONSMOOTH_PROBLEM_HPP

#include <algorithm>
#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "functions.hpp"

namespace nonsmooth {

/// A kind, its sizes and its functions, which are copied. Each setter returns the problem.
///
/// x is an Input, and r, g and p are Outputs. On entry r and p hold NaN, and g holds zeros. Where
/// a function is undefined, it gives a NaN, or returns false if it has no f to return. In place of
/// views it may take pointers, std::vector<double> or Eigen's types, and it may then return r or J.
class Problem {
  public:
    /// n variables and m function values: m = n for complementarity, and 1 for minimize.
    Problem(Kind kind, std::size_t n, std::size_t m) : sizes_{kind, n, m} {
        nso_problem *handle = nullptr;
        detail::check(nso_problem_new(static_cast<std::int32_t>(kind), detail::wide(n),
                                      detail::wide(m), &handle));
        handle_.reset(handle);
    }

    /// f(x, r) writes F(x), and then any constraints.
    template <class F> Problem &residual(F f) {
        return writing<Output>(Request::residual, std::move(f));
    }

    /// f(x, J) writes any element of F's generalised Jacobian. Without it, differences are taken.
    template <class F> Problem &jacobian(F f) {
        return writing<Jacobian>(Request::jacobian, std::move(f));
    }

    /// f(x, mu, r) writes a smooth approximation that is exact at mu = 0. See nso_smooth_abs.
    template <class F> Problem &smoothing(F f) {
        return smoothed<Output>(Request::smoothing, std::move(f));
    }

    /// f(x, mu, J) writes the smoothing's Jacobian.
    template <class F> Problem &smoothing_jacobian(F f) {
        return smoothed<Jacobian>(Request::smoothing_jacobian, std::move(f));
    }

    /// f(x) returns the objective.
    template <class F> Problem &objective(F f) {
        return set(Request::objective,
                   [f = detail::taking<Input>(std::move(f))](
                       Input x, double, const Jacobian &) mutable { return f(x); });
    }

    /// f(x, g) writes one subgradient, and returns the objective.
    template <class F> Problem &subgradient(F f) {
        return set(Request::subgradient,
                   [f = detail::taking<Input, Output>(std::move(f))](
                       Input x, double, Output g) mutable { return f(x, g); });
    }

    /// f(x, lambda, p) writes p = argmin f(z) + |z - x|^2 / (2 lambda), and returns f(p).
    template <class F> Problem &prox(F f) {
        return set(Request::prox, detail::taking<Input, double, Output>(std::move(f)));
    }

    /// Promises to answer this request through Solver::tell.
    Problem &declare(Request request) {
        detail::check(nso_problem_declare(handle_.get(), static_cast<std::int32_t>(request)));
        return *this;
    }

    Problem &bounds(const Vector &lower, const Vector &upper = {}) {
        detail::check(nso_problem_set_bounds(handle_.get(), detail::wide(sizes_.n),
                                             side("lower", lower, sizes_.n),
                                             side("upper", upper, sizes_.n)));
        return *this;
    }

    /// The loss of `count` rows from `first` on, or of all from there. `parameter` is the quantile,
    /// or the size of residual at which outliers begin.
    Problem &loss(Loss of, double parameter = 1, std::size_t first = 0,
                  std::optional<std::size_t> count = {}) {
        const std::size_t rows = count.value_or(sizes_.m - std::min(first, sizes_.m));
        detail::check(nso_problem_set_loss(handle_.get(), detail::wide(first), detail::wide(rows),
                                           static_cast<std::int32_t>(of), parameter));
        return *this;
    }

    /// F gains a row for each entry, which must lie within these limits. An empty side is no limit.
    /// Kind::minimize then takes a residual, whose first row is f. Set any sparsity afterwards.
    Problem &constraints(const Vector &lower, const Vector &upper = {}) {
        const std::size_t count = std::max(lower.size(), upper.size());
        detail::check(nso_problem_set_constraints(handle_.get(), detail::wide(count),
                                                  side("lower", lower, count),
                                                  side("upper", upper, count)));
        sizes_.constraints = count;
        return *this;
    }

    /// For a Lagrangian dual: g gains `count` entries after the subgradient, for the subproblem's
    /// solution. Result::primal combines them.
    Problem &primal(std::size_t count) {
        detail::check(nso_problem_set_primal(handle_.get(), detail::wide(count)));
        sizes_.primal = count;
        return *this;
    }

    /// The typical size of each variable.
    Problem &scale(const Vector &sizes) {
        detail::check_length("scale", sizes.size(), sizes_.n);
        detail::check(nso_problem_set_scale(handle_.get(), detail::wide(sizes_.n), sizes.data()));
        return *this;
    }

    Problem &layout(Layout order) {
        detail::check(nso_problem_set_layout(handle_.get(), static_cast<std::int32_t>(order)));
        if (sizes_.layout) sizes_.layout = order;
        return *this;
    }

    /// Every entry of the Jacobian that can ever be nonzero, counted from 0, in any integer type.
    template <class Rows = std::vector<std::int64_t>, class Columns = Rows>
    Problem &sparsity(const Rows &rows, const Columns &columns) {
        static_assert(std::is_integral_v<std::decay_t<decltype(rows[0] + columns[0])>>);
        const auto count = static_cast<std::size_t>(std::size(rows));
        detail::check_length("columns", static_cast<std::size_t>(std::size(columns)), count);
        const std::vector<std::int64_t> i(std::data(rows), std::data(rows) + count);
        const std::vector<std::int64_t> j(std::data(columns), std::data(columns) + count);
        detail::check(
            nso_problem_set_sparsity(handle_.get(), detail::wide(count), i.data(), j.data(), 0));
        sizes_.layout.reset();
        sizes_.triplets = count;
        return *this;
    }

  private:
    friend class Solver;
    /// Any of the functions: it takes x, mu or lambda, and the values to write, and returns f.
    using Function = std::function<double(Input, double, const Jacobian &)>;
    using Functions = std::array<Function, detail::request_count>;
    struct Free {
        void operator()(nso_problem *handle) const { nso_problem_free(handle); }
    };

    struct Sizes {
        Kind kind;
        std::size_t n, m, constraints = 0, triplets = 0;
        std::optional<Layout> layout = Layout::column_major; // None if the Jacobian is sparse.
        std::size_t primal = 0;
    };

    template <class Out, class F> Problem &writing(Request request, F f) {
        return set(request, [f = detail::taking<Input, Out>(std::move(f))](Input x, double,
                                                                           const Out &out) mutable {
            return detail::call(f, x, out);
        });
    }

    template <class Out, class F> Problem &smoothed(Request request, F f) {
        return set(request, [f = detail::taking<Input, double, Out>(std::move(f))](
                                Input x, double mu, const Out &out) mutable {
            return detail::call(f, x, mu, out);
        });
    }

    Problem &set(Request request, Function function) {
        declare(request);
        functions_[static_cast<std::size_t>(request)] = std::move(function);
        return *this;
    }

    static const double *side(const char *what, const Vector &values, std::size_t n) {
        if (values.empty()) return nullptr;
        detail::check_length(what, values.size(), n);
        return values.data();
    }

    std::unique_ptr<nso_problem, Free> handle_;
    Sizes sizes_;
    Functions functions_;
};

} // namespace nonsmooth

#endif
