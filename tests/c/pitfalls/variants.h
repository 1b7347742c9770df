/* Every method, in both presets, with every form of function that it takes. */
#ifndef PITFALL_VARIANTS_H
#define PITFALL_VARIANTS_H

#include "functions.h"
#include "harness.h"

typedef struct {
    int32_t algorithm;
    form form;
    bool is_complementarity, paper;
    const char *option; /* selects a loop that neither preset runs */
    double value;
} variant;

static variant now;

/* What else a job's pieces can be read as. */
enum {
    ONLY_AS_STATED = 0,
    EQUATIONS = 1, /* complementarity, with the same answer */
    SEPARABLE = 2  /* a convex and separable objective, which has a prox */
};

static inline bool uses_subgradients(void) {
    return now.algorithm == NSO_SCALED_CG || now.algorithm == NSO_SUBGRADIENT_TRUST_REGION;
}

static inline bool is_newton_type(void) {
    return now.algorithm == NSO_SMOOTHING_FILTER || now.algorithm == NSO_FISCHER_BURMEISTER;
}

static inline bool is_printed_search(void) {
    return now.paper && now.algorithm == NSO_DIRECT_SEARCH;
}

/* Restates a job for the current variant. False if the variant cannot take it. */
static inline bool stated(job *task, int readings) {
    task->algorithm = now.algorithm, task->form = now.form, task->paper = now.paper;
    if (!task->option) task->option = now.option, task->value = now.value;
    if (now.is_complementarity) task->kind = NSO_COMPLEMENTARITY;
    if (now.is_complementarity) return readings & EQUATIONS;
    if (task->kind == NSO_COMPLEMENTARITY) return false;
    if (now.algorithm == NSO_SMOOTHING_FILTER) return task->kind == NSO_LEAST_SQUARES;
    if (now.form == PROX) return readings & SEPARABLE;
    if (!uses_subgradients()) return true;
    const bool is_composite = task->kind != NSO_LEAST_SQUARES;
    return now.form == SUBGRADIENT || is_composite;
}

static job task;

/* Solves the job into `task`, if the current variant takes it. */
static inline bool ran(int readings, job given) {
    task = given;
    if (!stated(&task, readings)) return false;
    task = solved(task);
    return true;
}

/* Checks a claim about `task`, for the job that the remaining arguments initialise. */
#define CASE(claim, readings, ...)                                                                 \
    if (ran((readings), (job){__VA_ARGS__})) EXPECT(task, claim)

static inline bool is_at(double a, double b, double tolerance) {
    return fabs(task.x[0] - a) <= tolerance && fabs(task.x[1] - b) <= tolerance;
}

/* The subgradient methods bound the objective, which on a smooth bowl gives x half the digits. */
static inline bool succeeded_at(double a, double b) {
    const double tolerance = is_printed_search() || uses_subgradients() ? 1e-3
                             : now.paper                                ? 1e-4
                                                                        : 1e-6;
    return task.status == NSO_OK && is_at(a, b, tolerance);
}

/* The printed direct search may fall short, but must then not claim success. */
static inline bool reached(double a, double b) {
    return succeeded_at(a, b) || (is_printed_search() && task.status != NSO_OK);
}

static inline void for_each_variant(void (*test)(void)) {
    static const variant ALL[] = {
        {NSO_SMOOTHING_FILTER, .form = RESIDUAL},
        {NSO_SMOOTHING_FILTER, .form = JACOBIAN},
        {NSO_SMOOTHING_FILTER, RESIDUAL, .is_complementarity = true},
        {NSO_SMOOTHING_FILTER, JACOBIAN, .is_complementarity = true},
        {NSO_FISCHER_BURMEISTER, RESIDUAL, .is_complementarity = true},
        {NSO_FISCHER_BURMEISTER, JACOBIAN, .is_complementarity = true},
        {NSO_DIRECT_SEARCH, .form = RESIDUAL},
        {NSO_DIRECT_SEARCH, .form = JACOBIAN},
        {NSO_DIRECT_SEARCH, .form = OBJECTIVE},
        {NSO_DIRECT_SEARCH, .form = SMOOTHING},
        {NSO_DIRECT_SEARCH, .form = SMOOTHING_GRADIENT},
        {NSO_SCALED_CG, .form = JACOBIAN},
        {NSO_SCALED_CG, .form = SUBGRADIENT},
        {NSO_SCALED_CG, SUBGRADIENT, .option = "lambda_max", .value = 1},
        {NSO_SCALED_CG, .form = PROX},
        {NSO_SCALED_CG, PROX, .option = "lambda_max", .value = 1},
        {NSO_SUBGRADIENT_TRUST_REGION, .form = JACOBIAN},
        {NSO_SUBGRADIENT_TRUST_REGION, .form = SUBGRADIENT},
        {NSO_SUBGRADIENT_TRUST_REGION, SUBGRADIENT, .option = "memory", .value = 3},
        {NSO_PROX_LINEAR, .form = RESIDUAL},
        {NSO_PROX_LINEAR, .form = JACOBIAN},
    };
    for (int k = 0; k < 2 * DRIVER_COUNT(ALL); k++) {
        now = ALL[k / 2];
        now.paper = k % 2;
        if (!(now.paper && (now.option || now.algorithm == NSO_PROX_LINEAR))) test();
    }
}

typedef struct {
    const char *name;
    void (*test)(void);
} pitfall;
#define PITFALL(test)                                                                              \
    { #test, test }

/* Runs each on every variant. One that no variant takes fails. */
static inline int run_pitfalls(int count, const pitfall *pitfalls) {
    for (int k = 0; k < count; k++) {
        const int before = checks_made;
        puts(pitfalls[k].name);
        for_each_variant(pitfalls[k].test);
        CHECK(checks_made > before);
    }
    return check_summary();
}

#endif
