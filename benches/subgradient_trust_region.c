/* The subgradient trust region against full BFGS with a weak Wolfe search (Lewis and Overton,
 * 2013). */
#include "subgradient.h"

enum { BUDGET = 20000, GROWTH_BUDGET = 1000, MOST_TRIALS = 60 };
static const double ARMIJO = 1e-4, CURVATURE = 0.5;

typedef struct {
    large_scale *problem;
    int64_t n, evaluations, budget;
    double least, f, next_f;
    double *inverse, *x, *g, *d, *next_x, *next_g, *image;
} bfgs;

static double dot(int64_t n, const double *a, const double *b) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int64_t i = 0; i < n; i++) sum += a[i] * b[i];
    return sum;
}

/* False once the goal is reached or the budget spent. */
static bool try_step(bfgs *b, double t) {
    for (int64_t i = 0; i < b->n; i++) b->next_x[i] = b->x[i] + t * b->d[i];
    memset(b->next_g, 0, (size_t)b->n * sizeof *b->next_g);
    large_scale_subgradient(b->problem, b->n, b->next_x, &b->next_f, b->next_g);
    b->least = fmin(b->least, b->next_f);
    return ++b->evaluations < b->budget && b->least > minimize_goal(b->problem->best);
}

/* Doubles and bisects. Returns zero if the run is over. */
static double weak_wolfe(bfgs *b) {
    const double slope = dot(b->n, b->g, b->d);
    double low = 0, high = INFINITY, t = 1;
    for (int trial = 0; slope < 0 && trial < MOST_TRIALS && try_step(b, t); trial++) {
        if (!(b->next_f < b->f + ARMIJO * t * slope)) {
            high = t;
        } else if (dot(b->n, b->next_g, b->d) < CURVATURE * slope) {
            low = t;
        } else {
            return t;
        }
        t = isinf(high) ? 2 * low : (low + high) / 2;
    }
    return 0;
}

/* matrix += u v' + v u' */
static void add_rank_two(int64_t n, double *restrict matrix, const double *restrict u,
                         const double *restrict v) {
    for (int64_t j = 0; j < n; j += 4) {
        double *column = matrix + j * n;
#pragma omp simd
        for (int64_t i = 0; i < n; i++) {
            column[i] += u[i] * v[j] + v[i] * u[j];
            column[n + i] += u[i] * v[j + 1] + v[i] * u[j + 1];
            column[2 * n + i] += u[i] * v[j + 2] + v[i] * u[j + 2];
            column[3 * n + i] += u[i] * v[j + 3] + v[i] * u[j + 3];
        }
    }
}

static void take_step(bfgs *b) {
    memcpy(b->x, b->next_x, (size_t)b->n * sizeof *b->x);
    memcpy(b->g, b->next_g, (size_t)b->n * sizeof *b->g);
    b->f = b->next_f;
}

/* One product and one update: H y is H g' + d. The old x and g are the workspace. */
static void update(bfgs *b, double t) {
    const int64_t n = b->n;
    double *s = b->x, *y = b->g, *v = b->d;
    products(n, n, b->inverse, b->next_g, b->image);
    for (int64_t i = 0; i < n; i++)
        s[i] = t * b->d[i], y[i] = b->next_g[i] - y[i], v[i] += b->image[i];
    const double rho = 1 / dot(n, s, y), half = 0.5 * rho * (1 + rho * dot(n, y, v));
    for (int64_t i = 0; i < n; i++) v[i] = half * s[i] - rho * v[i];
    add_rank_two(n, b->inverse, s, v);
    const double along_s = dot(n, s, b->next_g), along_v = dot(n, v, b->next_g);
    for (int64_t i = 0; i < n; i++) b->d[i] = -b->image[i] - along_v * s[i] - along_s * v[i];
    take_step(b);
}

static minimize_result run_bfgs(large_scale *problem, int budget) {
    const int64_t n = problem->n;
    const double began = driver_seconds();
    double *block = driver_doubles((n + 6) * n);
    bfgs b = {.problem = problem,
              .n = n,
              .budget = budget,
              .least = INFINITY,
              .x = block,
              .g = block + n,
              .d = block + 2 * n,
              .next_x = block + 3 * n,
              .next_g = block + 4 * n,
              .image = block + 5 * n,
              .inverse = block + 6 * n};
    memcpy(b.x, problem->start, (size_t)n * sizeof *b.x);
    if (try_step(&b, 0)) {
        take_step(&b);
        for (int64_t i = 0; i < n; i++) b.inverse[i * (n + 1)] = 1, b.d[i] = -b.g[i];
        double t = weak_wolfe(&b);
        while (t > 0) {
            update(&b, t);
            t = weak_wolfe(&b);
        }
    }
    free(block);
    return (minimize_result){.f = b.least,
                             .solved = b.least <= minimize_goal(problem->best),
                             .evaluations = b.evaluations,
                             .seconds = driver_seconds() - began};
}

/* Both stop at the goal. The runs alternate, and each keeps its best time. */
static void race(int number, int64_t n, int budget, int repeats, minimize_result runs[2]) {
    large_scale problem = large_scale_new(number, n);
    char options[80];
    snprintf(options, sizeof options, "max_evaluations=%d target=%.17g", budget,
             minimize_goal(problem.best));
    for (int k = 0; k < repeats; k++) {
        const minimize_result fresh[2] = {
            minimize(large_scale_task(&problem), NSO_SUBGRADIENT_TRUST_REGION, options),
            run_bfgs(&problem, budget)};
        for (int side = 0; side < 2; side++)
            if (k == 0 || fresh[side].seconds < runs[side].seconds) runs[side] = fresh[side];
    }
    large_scale_free(&problem);
}

static void compare(int64_t n, int repeats) {
    int solved[2] = {0, 0}, both = 0, false_successes = 0;
    double seconds[2] = {0, 0}, evaluations[2] = {0, 0};
    char slower[100] = "";
    for (int number = 1; number <= LARGE_SCALE_COUNT; number++) {
        minimize_result runs[2];
        race(number, n, BUDGET, repeats, runs);
        const bool shared = runs[0].solved && runs[1].solved;
        both += shared;
        false_successes += runs[0].status == NSO_OK && !runs[0].solved;
        for (int side = 0; side < 2; side++) {
            solved[side] += runs[side].solved;
            seconds[side] += shared * runs[side].seconds;
            evaluations[side] += shared * (double)runs[side].evaluations;
        }
        if (runs[1].solved && !(shared && runs[0].seconds <= runs[1].seconds))
            snprintf(slower + strlen(slower), sizeof slower - strlen(slower), " %d", number);
    }
    printf("| %lld | %d | %d | %d | %d | %.0f | %.0f | %.2f |%s |\n", (long long)n, solved[0],
           solved[1], false_successes, both, evaluations[0], evaluations[1],
           seconds[0] / seconds[1], slower);
}

static void growth(int64_t n, int repeats) {
    printf("| %lld |", (long long)n);
    for (int number = 3; number <= 5; number++) {
        minimize_result runs[2];
        race(number, n, GROWTH_BUDGET, repeats, runs);
        for (int side = 0; side < 2; side++)
            runs[side].solved ? printf(" %lld,", (long long)runs[side].evaluations)
                              : printf(" failed,");
        runs[0].solved &&runs[1].solved ? printf(" %.2g |", runs[0].seconds / runs[1].seconds)
                                        : printf(" - |");
    }
    printf("\n");
}

/* The limited metric's matrix is its 20 pairs and 50 cuts. */
static void cost(int64_t n, bool dense) {
    const int64_t columns = dense ? n : 90;
    double ours = INFINITY, product = INFINITY;
    for (int k = 0; k < 3; k++) {
        ours = fmin(ours, evaluation_seconds(NSO_SUBGRADIENT_TRUST_REGION, n, 200));
        product = fmin(product, product_seconds(n, columns));
    }
    printf("| %lld | %s | %.0f | %lld by %lld | %.1f |\n", (long long)n,
           dense ? "dense" : "limited", 1e6 * ours, (long long)n, (long long)columns,
           ours / product);
}

int main(void) {
    puts("## Subgradient trust region\n\n"
         "The twenty problems of Akbari, Peyghami and Yousefpour. Each solver stops within\n"
         "1e-4 (1 + |best|) of the best known value, or at 20,000 evaluations. The peer is full "
         "BFGS\n"
         "from the identity, with a weak Wolfe search (1e-4, 0.5). It is written in the benchmark, "
         "with\n"
         "dense kernels of the library's design compiled for this processor, and has no test of\n"
         "success. The library also has a shortcut for subgradients with few nonzeros.\n"
         "Evaluations and the ratio of processor times are totals over the problems that both "
         "solve.\n\n"
         "| n | Solved | BFGS solved | False successes | Both | Evaluations | BFGS evaluations | "
         "Time / BFGS | BFGS is faster on |\n|--:|--:|--:|--:|--:|--:|--:|--:|---|");
    compare(100, 5);
    compare(1000, 2);
    puts("\nGrowth with size, on the three convex chained problems, within 1,000 evaluations. Each "
         "entry "
         "is our\nevaluations, those of BFGS, and our time over its time. Above n = 5,000 our "
         "metric is the "
         "limited one.\n\n| n | Problem 3 | Problem 4 | Problem 5 |\n|--:|---|---|---|");
    growth(100, 5), growth(1000, 2), growth(10000, 1);
    puts("\nThe solver's own time on problem 3 with a full bundle, where an iteration is one "
         "evaluation,\n"
         "against one product with a matrix of the size that it keeps (best of three).\n\n"
         "| n | Metric | Microseconds an evaluation | Matrix | Time / product "
         "|\n|--:|---|--:|---|--:|");
    cost(100, true);
    cost(1000, true);
    cost(10000, false);
    cost(100000, false);
    return EXIT_SUCCESS;
}
