// Options by name.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef NONSMOOTH_OPTIONS_HPP
#define NONSMOOTH_OPTIONS_HPP

#include <functional>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "names.hpp"

namespace nonsmooth {

class Solver;

/// Called after each iteration. It may read the solver, and returns true to stop the run.
/// As an option, it may also return nothing.
using Monitor = std::function<bool(const Solver &)>;

/// A name and a value: one of the options that Solver::describe lists, such as
/// {"tolerance", 1e-8} or {"preset", "paper"}; {"algorithm", an Algorithm}; {"monitor", f};
/// {"journal", a path}; or, for the calls that state the problem for you, {"loss", a Loss, s}.
struct Option {
    template <class Number, class = std::enable_if_t<std::is_arithmetic_v<Number>>>
    Option(std::string option, Number number)
        : name(std::move(option)), value(static_cast<double>(number)) {}
    Option(std::string option, std::string text)
        : name(std::move(option)), value(std::move(text)) {}
    Option(std::string option, Algorithm algorithm) : name(std::move(option)), value(algorithm) {}
    Option(std::string option, Monitor monitor)
        : name(std::move(option)), value(std::move(monitor)) {}
    template <class F,
              std::enable_if_t<std::is_void_v<std::invoke_result_t<F &, const Solver &>>, int> = 0>
    Option(std::string option, F watch)
        : Option(std::move(option), Monitor([watch](const Solver &solver) mutable {
                     watch(solver);
                     return false;
                 })) {}
    Option(std::string option, Loss loss, double parameter = 1)
        : name(std::move(option)), value(std::pair(loss, parameter)) {}

    std::string name;
    std::variant<double, std::string, Algorithm, Monitor, std::pair<Loss, double>> value;
};

using Options = std::vector<Option>;

} // namespace nonsmooth

#endif
