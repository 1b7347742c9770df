// Statuses as text, and as exceptions.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef NONSMOOTH_ERRORS_HPP
#define NONSMOOTH_ERRORS_HPP

#include <cstddef>
#include <cstdint>
#include <limits>
#include <ostream>
#include <stdexcept>
#include <string>

#include "names.hpp"

namespace nonsmooth {

/// Such as "NSO_STALLED".
inline const char *name(Status status) {
    return nso_status_name(static_cast<nso_status>(status));
}

inline std::ostream &operator<<(std::ostream &out, Status status) {
    return out << name(status);
}

/// The one type that this header throws of its own accord.
class Error : public std::runtime_error {
  public:
    Error(Status status, const std::string &text) : std::runtime_error(text), status_(status) {}
    Status status() const noexcept { return status_; }

  private:
    Status status_;
};

namespace detail {

constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

inline Status check(nso_status status) {
    if (status < 0) throw Error(Status{status}, nso_last_error());
    return Status{status};
}

inline void check_length(const char *what, std::size_t length, std::size_t wanted) {
    if (length == wanted) return;
    throw Error(Status::error_argument, std::string("the length of ") + what + " is " +
                                            std::to_string(length) + "; pass " +
                                            std::to_string(wanted) + " values");
}

inline std::int64_t wide(std::size_t size) {
    return static_cast<std::int64_t>(size);
}

} // namespace detail

} // namespace nonsmooth

#endif
