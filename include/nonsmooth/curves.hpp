// A model fitted to data, with error bars.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef NONSMOOTH_CURVES_HPP
#define NONSMOOTH_CURVES_HPP

#include <cmath>
#include <ostream>
#include <string>
#include <type_traits>
#include <vector>

#include "calls.hpp"

namespace nonsmooth {

/// Observations y at the points t. With several predictors, let t hold the rows' numbers.
struct Data {
    Vector t, y;
    /// 1 / sigma^2 for each row, or nothing if they are alike. Only their ratios count.
    Vector weights = {};
    /// Whether a row with a NaN or an infinity is left out. Otherwise it is an error.
    bool omit_missing = false;
};

/// A Result that prints each parameter with its standard error. Its residuals are weighted.
struct Fit : Result {
    /// The rows that were left out, for a missing value or a weight of 0.
    std::vector<std::size_t> omitted;
};

inline std::ostream &operator<<(std::ostream &out, const Fit &fit) {
    out << fit.status << ": " << fit.message << '\n';
    for (std::size_t j = 0; j < fit.x.size(); j++) {
        out << "  p[" << j << "] = " << fit.x[j];
        if (!fit.standard_errors.empty()) out << " +/- " << fit.standard_errors[j];
        out << '\n';
    }
    return out;
}

namespace detail {

struct Observation {
    double t, y, root_of_weight;
};

inline std::vector<Observation> complete_rows(const Data &data, std::vector<std::size_t> &omitted) {
    check_length("t", data.t.size(), data.y.size());
    if (!data.weights.empty()) check_length("weights", data.weights.size(), data.y.size());
    std::vector<Observation> rows;
    for (std::size_t i = 0; i < data.y.size(); i++) {
        const double weight = data.weights.empty() ? 1 : data.weights[i];
        const char *gap = !std::isfinite(data.y[i])   ? "y"
                          : !std::isfinite(data.t[i]) ? "t"
                          : !std::isfinite(weight)    ? "weights"
                                                      : nullptr;
        if (gap && !data.omit_missing)
            throw Error(Status::error_argument,
                        gap + ("[" + std::to_string(i)) +
                            "] is missing or infinite; set omit_missing to leave such rows out");
        if (!gap && weight < 0)
            throw Error(Status::error_argument, "weights[" + std::to_string(i) + "] is " +
                                                    std::to_string(weight) +
                                                    "; give a positive number");
        if (gap || weight == 0) {
            omitted.push_back(i);
        } else {
            rows.push_back({data.t[i], data.y[i], std::sqrt(weight)});
        }
    }
    if (rows.empty()) throw Error(Status::error_argument, "y has no complete row; give some data");
    return rows;
}

} // namespace detail

/// Fits what model(t, p) returns to the data, from the parameters p0. In its place, model(t, p, g)
/// may also write its derivatives by p. For outliers, pass an option such as {"loss", Loss::huber,
/// s}.
template <class Model>
Fit curve_fit(Model model, const Data &data, const Vector &p0, Options options = {},
              const Bounds &bounds = {}) {
    constexpr bool has_derivatives = !std::is_invocable_v<Model &, double, Input>;
    Fit fit{};
    const auto rows = detail::complete_rows(data, fit.omitted);
    std::vector<double> slopes(p0.size());
    const auto value = [&](double t, Input p) -> double {
        if constexpr (has_derivatives) {
            std::fill(slopes.begin(), slopes.end(), 0);
            return model(t, p, Output(slopes));
        } else {
            return model(t, p);
        }
    };
    Problem problem(Kind::least_squares, p0.size(), rows.size());
    problem.bounds(bounds.lower, bounds.upper).residual([&](Input p, Output r) {
        for (std::size_t i = 0; i < rows.size(); i++)
            r[i] = rows[i].root_of_weight * (value(rows[i].t, p) - rows[i].y);
    });
    if constexpr (has_derivatives) {
        problem.jacobian([&](Input p, const Jacobian &out) {
            for (std::size_t i = 0; i < rows.size(); i++) {
                value(rows[i].t, p);
                for (std::size_t j = 0; j < slopes.size(); j++)
                    out(i, j) = rows[i].root_of_weight * slopes[j];
            }
        });
    }
    options.insert(options.begin(), {"statistics", 1});
    static_cast<Result &>(fit) = detail::solve_with_loss(problem, p0, options);
    return fit;
}

} // namespace nonsmooth

#endif
