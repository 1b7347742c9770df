// The vectors and matrices that pass between you and the library.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef NONSMOOTH_VIEWS_HPP
#define NONSMOOTH_VIEWS_HPP

#include <initializer_list>
#include <iterator>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "errors.hpp"

namespace nonsmooth {

namespace detail {

/// Whether `Probe<T>` is a type.
template <template <class> class Probe, class T, class = void> constexpr bool has = false;
template <template <class> class Probe, class T>
constexpr bool has<Probe, T, std::void_t<Probe<T>>> = true;

// Eigen's types are known by these members, so that this header need not include Eigen.
template <class T> using InnerStride = decltype(std::declval<const T &>().innerStride());
template <class T> using OuterStride = decltype(std::declval<const T &>().outerStride());
template <class T> using Evaluated = decltype(std::declval<const T &>().eval().data());

/// A row or a block of an Eigen matrix has data() and size(), but its entries are not adjacent.
template <class Array> bool is_strided(const Array &array) {
    if constexpr (has<OuterStride, Array>) {
        if (array.outerSize() > 1 && array.outerStride() != array.innerSize()) return true;
    }
    if constexpr (has<InnerStride, Array>) return array.size() > 1 && array.innerStride() != 1;
    return false;
}

} // namespace detail

/// Adjacent numbers that someone else owns.
template <class T> class View {
  public:
    View() = default;
    View(T *data, std::size_t size) : data_(data), size_(size) {}

    /// From an array, or anything with data() and size().
    template <class Array,
              class = std::enable_if_t<
                  std::is_convertible_v<decltype(std::data(std::declval<Array &>())), T *>>,
              class = std::enable_if_t<!std::is_same_v<std::decay_t<Array>, View>>>
    View(Array &&array) // NOLINT(bugprone-forwarding-reference-overload): copies are excluded.
        : View(std::data(array), static_cast<std::size_t>(std::size(array))) {
        if (detail::is_strided(array))
            throw Error(Status::error_argument, "a vector's entries are not adjacent; copy it");
    }

    T *data() const { return data_; }
    std::size_t size() const { return size_; }
    T *begin() const { return data_; }
    T *end() const { return data_ + size_; }
    T &operator[](std::size_t index) const { return data_[index]; }

    /// As [], but an index out of range throws.
    T &at(std::size_t index) const {
        if (index < size_) return data_[index];
        throw Error(Status::error_argument, "index " + std::to_string(index) + " is beyond these " +
                                                std::to_string(size_) + " values");
    }

  private:
    T *data_ = nullptr;
    std::size_t size_ = 0;
};

using Input = View<const double>;
using Output = View<double>;

/// A vector passed as an argument: a braced list, an array, anything with data() and size(), or an
/// expression of Eigen's.
class Vector : public std::vector<double> {
  public:
    Vector() = default;
    Vector(std::initializer_list<double> values) : std::vector<double>(values) {}
    template <class Array, class = std::enable_if_t<std::is_convertible_v<const Array &, Input> ||
                                                    detail::has<detail::Evaluated, Array>>>
    Vector(const Array &array) {
        if constexpr (detail::has<detail::Evaluated, Array>) {
            const auto &adjacent = array.eval();
            assign(adjacent.data(), adjacent.data() + adjacent.size());
        } else {
            const Input values = array;
            assign(values.begin(), values.end());
        }
    }
};

/// A Jacobian to fill in, which holds zeros on entry. A dense one is J(i, j), stored by columns
/// unless Problem::layout says otherwise. A sparse one is J[k], for triplet k of the sparsity.
class Jacobian : public Output {
  public:
    Jacobian(Output values, std::size_t rows, std::size_t columns, std::optional<Layout> layout)
        : Output(values), rows_(rows), columns_(columns), layout_(layout) {}

    std::size_t rows() const { return rows_; }
    std::size_t columns() const { return columns_; }
    bool is_sparse() const { return !layout_; }

    double &operator()(std::size_t i, std::size_t j) const {
        if (!layout_ || i >= rows_ || j >= columns_) refuse(i, j);
        return (*this)[layout_ == Layout::row_major ? columns_ * i + j : i + rows_ * j];
    }

  private:
    [[noreturn]] void refuse(std::size_t i, std::size_t j) const {
        const auto shape = std::to_string(rows_) + " by " + std::to_string(columns_);
        throw Error(Status::error_argument,
                    "J(" + std::to_string(i) + ", " + std::to_string(j) + ") is not in this " +
                        shape +
                        (layout_ ? " Jacobian; count from 0"
                                 : " sparse Jacobian; write J[k] for triplet k"));
    }

    std::size_t rows_, columns_;
    std::optional<Layout> layout_; // None if it is sparse.
};

/// An empty side is the kind's default: 0 below for complementarity, and otherwise no bound.
struct Bounds {
    Vector lower = {}, upper = {};
};

} // namespace nonsmooth

#endif
