// nonsmooth for C++17. It needs only nonsmooth.h, the folder beside it, and the library.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
//     auto residual = [](auto x, auto r) { r[0] = std::abs(x[0]) - 1; };
//     auto result = nonsmooth::least_squares(residual, {3.0}, 1, {{"tolerance", 1e-10}});
//
// Misuse throws nonsmooth::Error. Not converging is a Result. An exception from one of your
// functions arrives unchanged.
#ifndef NONSMOOTH_HPP
#define NONSMOOTH_HPP

#include "nonsmooth/calls.hpp"
#include "nonsmooth/curves.hpp"

#endif
