/* Generated from src/ by `cargo run -p nonsmooth-generator`. Do not edit. */
/* clang-format off */
#ifndef NAMES_H
#define NAMES_H

#include <nonsmooth.h>

/* The figures that every method has. */
static const char *const COUNTERS[] = {
    "objective",
    "stationarity",
    "iterations",
    "evaluations",
    "jacobians",
    "factorizations",
    "violation",
    "rounds",
    "replayed",
    "agreeing",
    "variance",
    "seconds",
};

static const char *const ALGORITHMS[] = {
    [NSO_AUTO] = "auto",
    [NSO_SMOOTHING_FILTER] = "smoothing_filter",
    [NSO_FISCHER_BURMEISTER] = "fischer_burmeister",
    [NSO_DIRECT_SEARCH] = "direct_search",
    [NSO_SCALED_CG] = "scaled_cg",
    [NSO_SUBGRADIENT_TRUST_REGION] = "subgradient_trust_region",
    [NSO_PROX_LINEAR] = "prox_linear",
};

/* What a MATLAB user types where a message speaks C. */
static const char WORDS[] =
    "[]=()\n"
    "set its sparsity=give JacobPattern\n"
    "with a sparsity=with JacobPattern\n"
    "to the sparsity=to JacobPattern\n"
    ", or the layout=, or its transposition\n"
    ", or the order of the triplets=\n"
    "describing the solver=nonsmooth.describe\n"
    "set or declare=give\n"
    "lower(=lb(\n"
    "upper(=ub(\n"
    "NSO_AUTO='auto'\n"
    "NSO_SMOOTHING_FILTER='smoothing_filter'\n"
    "NSO_FISCHER_BURMEISTER='fischer_burmeister'\n"
    "NSO_DIRECT_SEARCH='direct_search'\n"
    "NSO_SCALED_CG='scaled_cg'\n"
    "NSO_SUBGRADIENT_TRUST_REGION='subgradient_trust_region'\n"
    "NSO_PROX_LINEAR='prox_linear'\n"
    "NSO_LOSS_SQUARE='square'\n"
    "NSO_LOSS_ABS='abs'\n"
    "NSO_LOSS_QUANTILE='quantile'\n"
    "NSO_LOSS_HUBER='huber'\n"
    "NSO_LOSS_SOFT_L1='soft_l1'\n"
    "NSO_LOSS_CAUCHY='cauchy'\n";

#endif
