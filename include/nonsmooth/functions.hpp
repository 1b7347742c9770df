// Calls your functions, with views or with the containers that they ask for.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef NONSMOOTH_FUNCTIONS_HPP
#define NONSMOOTH_FUNCTIONS_HPP

#include <algorithm>
#include <functional>
#include <tuple>
#include <type_traits>
#include <utility>

#include "views.hpp"

namespace nonsmooth {

namespace detail {

template <class F> using Deduced = decltype(std::function{std::declval<F>()});
template <class T> using Plain = typename T::PlainObject;
template <class T> using Resizable = decltype(std::declval<T &>().resize(1));
template <class T> using Columns = decltype(std::declval<const T &>().cols());

/// The container that holds an argument of this type. Eigen::Ref holds nothing itself.
template <class T, bool = has<Plain, T>> struct Holder { using type = T; };
template <class T> struct Holder<T, true> { using type = std::remove_const_t<Plain<T>>; };

template <class Container> constexpr bool is_matrix() {
    if constexpr (has<Columns, Container>) return !Container::IsVectorAtCompileTime;
    return false;
}

/// Copies what a function has returned or written into the library's array.
template <class Container, class Target> void copy_back(const Container &from, const Target &to) {
    check_length("what your function gave", static_cast<std::size_t>(std::size(from)), to.size());
    if constexpr (has<Columns, Container> && std::is_same_v<Target, Jacobian>) {
        if (!to.is_sparse() && is_matrix<Container>()) {
            check_length("its columns", static_cast<std::size_t>(from.rows()), to.rows());
            for (std::size_t j = 0; j < to.columns(); j++)
                for (std::size_t i = 0; i < to.rows(); i++) to(i, j) = from.coeff(i, j);
            return;
        }
    }
    std::copy_n(std::data(from), to.size(), to.data());
}

/// One argument, in the type `Wanted` of the function's parameter. Its container is reused.
template <class Wanted, class Given> class Argument {
    using Bare = std::decay_t<Wanted>;
    static constexpr bool is_direct =
        std::is_convertible_v<const Given &, Wanted> && !has<Plain, Bare>;
    static constexpr bool is_copied = !is_direct && !std::is_pointer_v<Bare>;
    static constexpr bool is_output = std::is_base_of_v<Output, Given>;
    using Container = std::conditional_t<is_copied, typename Holder<Bare>::type, char>;
    static_assert(!(is_copied && is_output && std::is_same_v<Wanted, Container>),
                  "take the vector that you write by reference");

  public:
    decltype(auto) pass(const Given &given) {
        if constexpr (is_direct) {
            return given;
        } else if constexpr (!is_copied) {
            return given.data();
        } else {
            fit(given);
            std::copy(given.begin(), given.end(), std::data(held_));
            return (held_);
        }
    }

    void collect(const Given &given) const {
        if constexpr (is_copied && is_output) copy_back(held_, given);
    }

  private:
    void fit(const Given &given) {
        if constexpr (is_matrix<Container>() && std::is_same_v<Given, Jacobian>) {
            if (given.is_sparse())
                throw Error(Status::error_argument, "a sparse Jacobian is a vector; write J[k]");
            held_.resize(given.rows(), given.columns());
        } else if constexpr (has<Resizable, Container>) {
            held_.resize(given.size());
        }
        check_length("your function's vector", std::size(held_), given.size());
    }

    Container held_{};
};

/// Wraps a function whose parameters are not views. With one too few, it returns its values.
template <class F, class Signature, class... Given> class Adapted;
template <class F, class Returned, class... Wanted, class... Given>
class Adapted<F, std::function<Returned(Wanted...)>, Given...> {
    static constexpr bool returns_values = sizeof...(Wanted) + 1 == sizeof...(Given);
    static_assert(sizeof...(Wanted) == sizeof...(Given) || returns_values,
                  "your function has the wrong number of parameters");

    template <std::size_t... K>
    static auto arguments_for(std::index_sequence<K...>)
        -> std::tuple<Argument<Wanted, std::tuple_element_t<K, std::tuple<Given...>>>...>;
    using Places = std::index_sequence_for<Wanted...>;

  public:
    explicit Adapted(F function) : function_(std::move(function)) {}
    auto operator()(const Given &...given) { return call(std::tie(given...), Places()); }

  private:
    template <class All, std::size_t... K> auto call(const All &all, std::index_sequence<K...>) {
        const auto run = [&] { return function_(std::get<K>(held_).pass(std::get<K>(all))...); };
        const auto collect = [&] { (std::get<K>(held_).collect(std::get<K>(all)), ...); };
        if constexpr (returns_values) {
            const typename Holder<std::decay_t<Returned>>::type values = run();
            copy_back(values, std::get<sizeof...(K)>(all));
        } else if constexpr (std::is_void_v<Returned>) {
            run();
            collect();
        } else {
            const auto returned = run();
            collect();
            return returned;
        }
    }

    F function_;
    decltype(arguments_for(Places())) held_;
};

/// What a std::ref refers to.
template <class F> struct Referred { using type = F; };
template <class F> struct Referred<std::reference_wrapper<F>> { using type = std::decay_t<F>; };

/// `function`, made callable with these views.
template <class... Given, class F> auto taking(F function) {
    using Bare = typename Referred<F>::type;
    if constexpr (std::is_invocable_v<F &, const Given &...>) {
        return function;
    } else if constexpr (has<Deduced, Bare>) {
        return Adapted<F, Deduced<Bare>, Given...>(std::move(function));
    } else {
        static_assert(has<Deduced, Bare>,
                      "give your function `auto` for every parameter, or a type for every one: "
                      "a view, a pointer, a std::vector<double> or an Eigen vector");
    }
}

template <class Signature> constexpr std::size_t parameter_count = 0;
template <class Returned, class... Wanted>
constexpr std::size_t parameter_count<std::function<Returned(Wanted...)>> = sizeof...(Wanted);

/// Whether a function of x writes a vector too.
template <class F> constexpr bool takes_output() {
    if constexpr (has<Deduced, F>) {
        return parameter_count<Deduced<F>> == 2 && !std::is_invocable_v<F &, Input>;
    } else {
        return std::is_invocable_v<F &, Input, Output>;
    }
}

/// Calls a function that returns nothing, or false for "undefined". Gives the f to tell.
template <class Function, class... Arguments>
double call(Function &function, const Arguments &...arguments) {
    using Returned = decltype(function(arguments...));
    static_assert(std::is_void_v<Returned> || std::is_same_v<Returned, bool>,
                  "write the values into the last argument, and return nothing or a bool");
    if constexpr (std::is_void_v<Returned>) {
        function(arguments...);
        return 0;
    } else {
        return function(arguments...) ? 0 : undefined;
    }
}

} // namespace detail

} // namespace nonsmooth

#endif
