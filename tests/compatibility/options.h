/* Every option and figure of version 0.1. Rows may be added, but none may change or go. */
#ifndef FROZEN_OPTIONS_H
#define FROZEN_OPTIONS_H

#include <float.h>
#include <math.h>

/* A usable value, and the ends of the range. An open end is itself not allowed. */
typedef struct {
    const char *name;
    double usual, least, most;
    const char *brackets;
} option;

static const option SMOOTHING_FILTER_OPTIONS[] = {
    {"tolerance", 1e-10, 0, 1, "[]"},
    {"target", -INFINITY, -INFINITY, INFINITY, "[]"},
    {"max_iterations", 5000, 0, INFINITY, "[]"},
    {"max_evaluations", INFINITY, 1, INFINITY, "[]"},
    {"max_seconds", INFINITY, 0, INFINITY, "[]"},
    {"seed", 0, 0, 9.007199254740992e15, "[]"},
    {"threads", 1, 1, 1024, "[]"},
    {"verbosity", 0, 0, 3, "[]"},
    {"check_derivatives", 0, 0, 1, "[]"},
    {"feasibility_tolerance", 1e-8, 0, DBL_MAX, "[]"},
    {"batch_size", 1, 1, 1e6, "[]"},
    {"noise", 0, 0, 0.5, "[]"},
    {"starts", 1, 1, 1e9, "[]"},
    {"statistics", 0, 0, 1, "[]"},
    {"initial_radius", 0.1, 0, INFINITY, "()"},
    {"max_radius", 1e12, 0, INFINITY, "()"},
    {"accept_ratio", 1e-4, 0, 1, "()"},
    {"expand_ratio", 0.8, 0, 1, "()"},
    {"shrink_factor", 0.8, 0, 1, "()"},
    {"expand_factor", 1.25, 1, INFINITY, "()"},
    {"initial_mu", 0.5, 0, INFINITY, "()"},
    {"mu_factor", 0.95, 0, 1, "()"},
    {"mu_trigger", 10, 0, INFINITY, "()"},
    {"filter_groups", 0, 0, 1e9, "[]"},
    {"filter_first_block", 0, 0, 1e9, "[]"},
    {"filter_margin", 0.01, 0, 1, "()"},
    {"steered_damping", 1, 0, 1, "[]"},
    {"scaling", 1, 0, 1, "[]"},
    {"fast_mu", 1, 0, 1, "[]"},
    {"corrections", 3, 0, 100, "[]"},
    {"secant", 1, 0, 1, "[]"},
    {0},
};

static const option FISCHER_BURMEISTER_OPTIONS[] = {
    {"tolerance", 1e-8, 0, 1, "[]"},
    {"target", -INFINITY, -INFINITY, INFINITY, "[]"},
    {"max_iterations", 1000, 0, INFINITY, "[]"},
    {"max_evaluations", INFINITY, 1, INFINITY, "[]"},
    {"max_seconds", INFINITY, 0, INFINITY, "[]"},
    {"seed", 0, 0, 9.007199254740992e15, "[]"},
    {"threads", 1, 1, 1024, "[]"},
    {"verbosity", 0, 0, 3, "[]"},
    {"check_derivatives", 0, 0, 1, "[]"},
    {"feasibility_tolerance", 1e-8, 0, DBL_MAX, "[]"},
    {"batch_size", 1, 1, 1e6, "[]"},
    {"noise", 0, 0, 0.5, "[]"},
    {"starts", 1, 1, 1e9, "[]"},
    {"statistics", 0, 0, 1, "[]"},
    {"p", 2, 1, INFINITY, "()"},
    {"initial_radius", 100, 0, INFINITY, "()"},
    {"min_radius", 1, 0, DBL_MAX, "[]"},
    {"accept_ratio", 1e-4, 0, 1, "()"},
    {"expand_ratio", 0.75, 0, 1, "()"},
    {"shrink_factor", 0.5, 0, 1, "()"},
    {"expand_factor", 2, 1, INFINITY, "()"},
    {"backtrack_factor", 0.5, 0, 0.99, "(]"},
    {"armijo_fraction", 0.1, 0, 0.5, "()"},
    {"progress_factor", 0.9, 0, 1, "()"},
    {"mu_fraction", 1, 0, 1, "(]"},
    {"mu_trigger", 2, 0, INFINITY, "()"},
    {"jacobian_slack", 30, 0, INFINITY, "()"},
    {"radius_overshoot", 1.001, 1, INFINITY, "()"},
    {"inside", 1, 0, 1, "[]"},
    {"scaling", 1, 0, 1, "[]"},
    {"newton", 1, 0, 1, "[]"},
    {"central_path", 1, 0, 1, "[]"},
    {"fast_mu", 1, 0, 1, "[]"},
    {"escape", 1, 0, 1, "[]"},
    {0},
};

static const option DIRECT_SEARCH_OPTIONS[] = {
    {"tolerance", 1e-8, 0, 1, "[]"},
    {"target", -INFINITY, -INFINITY, INFINITY, "[]"},
    {"max_iterations", INFINITY, 0, INFINITY, "[]"},
    {"max_evaluations", 100000, 1, INFINITY, "[]"},
    {"max_seconds", INFINITY, 0, INFINITY, "[]"},
    {"seed", 0, 0, 9.007199254740992e15, "[]"},
    {"threads", 1, 1, 1024, "[]"},
    {"verbosity", 0, 0, 3, "[]"},
    {"check_derivatives", 0, 0, 1, "[]"},
    {"feasibility_tolerance", 1e-8, 0, DBL_MAX, "[]"},
    {"batch_size", 1, 1, 1e6, "[]"},
    {"noise", 0, 0, 0.5, "[]"},
    {"starts", 1, 1, 1e9, "[]"},
    {"statistics", 0, 0, 1, "[]"},
    {"search_step", 1, 0, 1, "[]"},
    {"adaptive", 1, 0, 1, "[]"},
    {"final_test", 1, 0, 1, "[]"},
    {"first_step", 0.2, 1e-12, 1e12, "[]"},
    {"expansion", 2, 1, 100, "[]"},
    {"first_mu", 1, 0, DBL_MAX, "[]"},
    {"initial_mu", 1, 0, DBL_MAX, "[]"},
    {"last_mu", 1e-11, 0, INFINITY, "()"},
    {"mu_factor", 0.1, 0, 0.99, "(]"},
    {"step_exponent", 2, 0, INFINITY, "()"},
    {"forcing_constant", 0, 0, DBL_MAX, "[]"},
    {"forcing_exponent", 1.5, 1, 10, "(]"},
    {0},
};

static const option SCALED_CG_OPTIONS[] = {
    {"tolerance", 1e-8, 0, 1, "[]"},
    {"target", -INFINITY, -INFINITY, INFINITY, "[]"},
    {"max_iterations", INFINITY, 0, INFINITY, "[]"},
    {"max_evaluations", 1000000, 1, INFINITY, "[]"},
    {"max_seconds", INFINITY, 0, INFINITY, "[]"},
    {"seed", 0, 0, 9.007199254740992e15, "[]"},
    {"threads", 1, 1, 1024, "[]"},
    {"verbosity", 0, 0, 3, "[]"},
    {"check_derivatives", 0, 0, 1, "[]"},
    {"feasibility_tolerance", 1e-8, 0, DBL_MAX, "[]"},
    {"batch_size", 1, 1, 1e6, "[]"},
    {"noise", 0, 0, 0.5, "[]"},
    {"starts", 1, 1, 1e9, "[]"},
    {"statistics", 0, 0, 1, "[]"},
    {"adapt_lambda", 1, 0, 1, "[]"},
    {"three_term", 1, 0, 1, "[]"},
    {"lambda", 0, 0, DBL_MAX, "[]"},
    {"lambda_max", INFINITY, 0, INFINITY, "(]"},
    {"bundle_size", 50, 2, 10000, "[]"},
    {"history", 10, 1, 1000, "[]"},
    {"beta", 0.6, 0, 0.99, "(]"},
    {"sigma", 1e-4, 0, 1, "()"},
    {"relative_tolerance", 0, 0, 1, "[]"},
    {0},
};

static const option SUBGRADIENT_TRUST_REGION_OPTIONS[] = {
    {"tolerance", 1e-8, 0, 1, "[]"},
    {"target", -INFINITY, -INFINITY, INFINITY, "[]"},
    {"max_iterations", INFINITY, 0, INFINITY, "[]"},
    {"max_evaluations", 1000000, 1, INFINITY, "[]"},
    {"max_seconds", INFINITY, 0, INFINITY, "[]"},
    {"seed", 0, 0, 9.007199254740992e15, "[]"},
    {"threads", 1, 1, 1024, "[]"},
    {"verbosity", 0, 0, 3, "[]"},
    {"check_derivatives", 0, 0, 1, "[]"},
    {"feasibility_tolerance", 1e-8, 0, DBL_MAX, "[]"},
    {"batch_size", 1, 1, 1e6, "[]"},
    {"noise", 0, 0, 0.5, "[]"},
    {"starts", 1, 1, 1e9, "[]"},
    {"statistics", 0, 0, 1, "[]"},
    {"keep_cuts", 1, 0, 1, "[]"},
    {"line_search", 1, 0, 1, "[]"},
    {"memory", -1, -1, 1000, "[]"},
    {"bundle_size", 0, 0, 10000, "[]"},
    {"initial_radius", 0, 0, DBL_MAX, "[]"},
    {"max_radius", INFINITY, 0, INFINITY, "(]"},
    {"c1", 1e-4, 0, 1, "()"},
    {"c2", 0.1, 0, 1, "()"},
    {"c3", 0.75, 0, 1, "()"},
    {"c4", 2, 1, INFINITY, "()"},
    {"theta_radius", 0.5, 0, 0.99, "(]"},
    {"delta", 1e-4, 0, 1, "()"},
    {"theta_delta", 0.5, 0, 0.99, "(]"},
    {"backtrack", 0.5, 0, 0.99, "(]"},
    {"relative_tolerance", 0, 0, 1, "[]"},
    {0},
};

static const char *const COMMON_FIGURES[] = {"algorithm",      "objective",   "stationarity",
                                             "iterations",     "evaluations", "jacobians",
                                             "factorizations", "seconds",     0};
static const char *const SMOOTHING_FILTER_FIGURES[] = {"mu", "radius", "damping", "filter_size", 0};
static const char *const FISCHER_BURMEISTER_FIGURES[] = {
    "mu", "radius", "trust_steps", "escapes", "sparse_analyses", 0};
static const char *const DIRECT_SEARCH_FIGURES[] = {"mu", "radius", 0};
static const char *const SCALED_CG_FIGURES[] = {"current_lambda", 0};
static const char *const SUBGRADIENT_TRUST_REGION_FIGURES[] = {"radius", "line_searches",
                                                               "subproblems", 0};

#endif
