/* Every pointer passed is NULL or valid, as the header asks, and an array has exactly its stated
 * length, so that valgrind sees an overrun. All else may be wrong. */
#include "sequence.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "nonsmooth.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define PICK(array) (array)[byte() % COUNT(array)]

enum { SLOTS = 2, LARGEST = 6, LONGEST_ARRAY = 64, CALLBACKS = 1500, LONGEST_NAME = 40 };
typedef enum { AFFINE, KINKED, STEEP, FLAT, FENCED, NOISY, ERRATIC, MEDDLING, STYLES } style;

typedef struct {
    int64_t n, m, constraints; /* m counts the constraints too */
    style style;
    double factor;
    int64_t primal;
} function;

static struct {
    const uint8_t *bytes;
    size_t left;
    int32_t callbacks;
    nso_problem *problems[SLOTS];
    nso_solver *solvers[SLOTS];
    function stated[SLOTS], solved[SLOTS];
    bool is_running[SLOTS], has_functions[SLOTS];
    /* Solvers keep pointers to these. */
    function lent[256];
    size_t lent_count;
} world;

static void make_a_call(void);

static void require(bool held, const char *promise) {
    if (held) return;
    printf("broken promise: %s (last error: %s)\n", promise, nso_last_error());
    fflush(stdout);
    abort();
}

static nso_status judged(nso_status status) {
    require(status != NSO_ERROR_INTERNAL, "no fault in the library");
    require(status >= NSO_ERROR_FILE && status <= NSO_INFEASIBLE, "a known status");
    require(status >= 0 || strlen(nso_last_error()) > 0, "an error has a reason");
    return status;
}

/* ---- Arguments ---- */

static uint8_t byte(void) {
    if (world.left == 0) return 0;
    world.left--;
    return *world.bytes++;
}

static bool rarely(void) {
    return byte() >= 240;
}

static double number(void) {
    static const double EXTREMES[] = {0,      -0.0,  1,       -1,       1e-8,     1e-300,
                                      5e-324, 1e8,   1e150,   -1e150,   1e300,    DBL_MAX,
                                      1e-150, 0.999, -1e-300, -DBL_MAX, INFINITY, -INFINITY,
                                      NAN,    1e-16, 1e16,    2,        3,        100};
    const uint8_t choice = byte();
    if (choice < 192) return (choice % 64 - 24) / 8.0;
    return choice < 240 ? PICK(EXTREMES) : ldexp(1, 8 * (byte() - 128));
}

static int64_t length(int64_t right) {
    const int64_t wrong[] = {0, -1, right + 1, right - 1, INT64_MAX, INT64_MIN, INT64_C(1) << 40};
    return rarely() ? PICK(wrong) : right;
}

static int32_t constant(int32_t least, int32_t most) {
    const int32_t wrong[] = {least - 1, most + 1, INT32_MAX, INT32_MIN};
    return rarely() ? PICK(wrong) : least + byte() % (most - least + 1);
}

/* NULL, or room for `count` items. A count that no problem here has must be refused unread. */
static void *room(int64_t count) {
    return count < 1 || count > LONGEST_ARRAY || rarely() ? NULL : calloc((size_t)count, 8);
}

static double *numbers(int64_t count) {
    double *values = room(count);
    for (int64_t i = 0; values && i < count; i++) values[i] = number();
    return values;
}

/* One of the solver's own options, now and then misspelt, or a figure. */
static const char *name(nso_solver *solver, char *buffer) {
    static const char *const OTHERS[] = {NULL,        "",       " ",  "objective", "\xff\xfe",
                                         "algorithm", "radius", "mu", "%s%n",      "seconds"};
    if (rarely()) return PICK(OTHERS);
    const char *text = nso_solver_describe(solver), *line = text;
    for (int skipped = byte() % 32; skipped > 0 && *line; skipped--) {
        line = strchr(line, '\n') + 1;
        if (!*line) line = text;
    }
    snprintf(buffer, LONGEST_NAME, "%.*s", (int)strcspn(line, " "), line);
    if (rarely()) buffer[0] = (char)(byte() | 1);
    return buffer;
}

/* ---- Callbacks ---- */

static double weight(int64_t i, int64_t j) {
    return i == j ? 2 : (double)((3 * i + 5 * j) % 7 - 3) / 8;
}

static double piece(const function *f, int64_t i, const double *x, double *slope) {
    double t = -1;
    for (int64_t j = 0; j < f->n; j++) t += weight(i, j) * x[j];
    double value = t;
    *slope = 1;
    if (f->style == KINKED || f->style == NOISY) value = fabs(t) + 0.5, *slope = copysign(1, t);
    if (f->style == STEEP) value = sinh(20 * t), *slope = 20 * cosh(20 * t);
    if (f->style == FLAT) value = floor(t), *slope = 0;
    if (f->style == FENCED) value = sqrt(t), *slope = 0.5 / value;
    if (f->style == NOISY) value += 1e-3 * sin(world.callbacks);
    *slope *= f->factor;
    return f->factor * value;
}

/* Answers any request. A Jacobian is right only if it is dense and column-major. */
static int32_t answer(const function *f, int32_t request, const double *x, double lambda,
                      double *value, int64_t len, double *out) {
    double slope = 0;
    for (int64_t j = 0; j < f->n; j++) require(isfinite(x[j]), "every point is finite");
    require(isfinite(lambda) && lambda >= 0, "mu and lambda are finite and not negative");
    if (++world.callbacks > CALLBACKS) return -1;
    const bool is_jacobian = request == NSO_ASK_JACOBIAN || request == NSO_ASK_SMOOTHING_JACOBIAN;
    if (value) *value = piece(f, 0, x, &slope);
    for (int64_t k = 0; k < len; k++) {
        if (request == NSO_ASK_PROX && value) {
            out[k] = x[k] - fmax(-lambda, fmin(lambda, x[k]));
            *value = (k > 0 ? *value : 0) + f->factor * fabs(out[k]);
        } else if (request == NSO_ASK_SUBGRADIENT) {
            out[k] = slope * weight(0, k);
        } else {
            out[k] = piece(f, k % f->m, x, &slope);
            if (is_jacobian) out[k] = slope * weight(k % f->m, k / f->m);
        }
    }
    if (f->style == MEDDLING && rarely()) make_a_call();
    if (f->style != ERRATIC || byte() < 128) return 0;
    if (value) *value = number();
    if (len > 0) {
        const int64_t k = byte() % len;
        out[k] = number();
    }
    return rarely() ? byte() - 64 : 0;
}

static int32_t residual(void *f, int64_t n, const double *x, int64_t len, double *out) {
    require(n == ((function *)f)->n && len == ((function *)f)->m, "a callback gets the sizes");
    return answer(f, NSO_ASK_RESIDUAL, x, 0, NULL, len, out);
}

static int32_t jacobian(void *f, int64_t n, const double *x, int64_t len, double *out) {
    return (void)n, answer(f, NSO_ASK_JACOBIAN, x, 0, NULL, len, out);
}

static int32_t smoothing(void *f, int64_t n, const double *x, double mu, int64_t len, double *out) {
    return (void)n, answer(f, NSO_ASK_SMOOTHING, x, mu, NULL, len, out);
}

static int32_t slopes(void *f, int64_t n, const double *x, double mu, int64_t len, double *out) {
    return (void)n, answer(f, NSO_ASK_SMOOTHING_JACOBIAN, x, mu, NULL, len, out);
}

static int32_t objective(void *f, int64_t n, const double *x, double *value) {
    return (void)n, answer(f, NSO_ASK_OBJECTIVE, x, 0, value, 0, NULL);
}

static int32_t subgradient(void *f, int64_t n, const double *x, double *value, double *g) {
    return answer(f, NSO_ASK_SUBGRADIENT, x, 0, value, n + ((function *)f)->primal, g);
}

static int32_t prox(void *f, int64_t n, const double *x, double lambda, double *value, double *p) {
    return answer(f, NSO_ASK_PROX, x, lambda, value, n, p);
}

static int32_t monitor(void *user, const nso_solver *solver) {
    (void)user;
    require(strlen(nso_solver_message(solver)) > 0, "a running solver has a message");
    if (rarely()) make_a_call();
    return ++world.callbacks > CALLBACKS || byte() == 255;
}

/* ---- Calls on a problem ---- */

static void new_problem(int slot) {
    const int32_t kind = constant(NSO_LEAST_SQUARES, NSO_MINIMIZE);
    const int64_t n = 1 + byte() % (LARGEST - 1), any_m = 1 + byte() % (LARGEST - 1);
    const int64_t m = kind == NSO_MINIMIZE ? 1 : kind == NSO_COMPLEMENTARITY ? n : any_m;
    function *f = &world.stated[slot];
    f->n = length(n), f->m = length(m), f->constraints = f->primal = 0, f->style = byte() % STYLES;
    f->factor = byte() < 192 ? 1 : number();
    nso_problem_free(world.problems[slot]);
    world.problems[slot] = NULL, world.has_functions[slot] = false;
    if (judged(nso_problem_new(kind, f->n, f->m, rarely() ? NULL : &world.problems[slot])) < 0)
        f->n = f->m = 1;
}

static void set_function(int slot, int32_t request) {
    if (world.lent_count == COUNT(world.lent)) return;
    nso_problem *problem = world.problems[slot];
    function *f = &world.lent[world.lent_count++];
    *f = world.stated[slot], world.has_functions[slot] = true;
    const bool given = !rarely();
    if (request == NSO_ASK_RESIDUAL)
        judged(nso_problem_set_residual(problem, given ? residual : NULL, f));
    if (request == NSO_ASK_JACOBIAN)
        judged(nso_problem_set_jacobian(problem, given ? jacobian : NULL, f));
    if (request == NSO_ASK_SMOOTHING || request == NSO_ASK_SMOOTHING_JACOBIAN)
        judged(nso_problem_set_smoothing(problem, given ? smoothing : NULL,
                                         request == NSO_ASK_SMOOTHING ? NULL : slopes, f));
    if (request == NSO_ASK_OBJECTIVE)
        judged(nso_problem_set_objective(problem, given ? objective : NULL, f));
    if (request == NSO_ASK_SUBGRADIENT)
        judged(nso_problem_set_subgradient(problem, given ? subgradient : NULL, f));
    if (request == NSO_ASK_PROX) judged(nso_problem_set_prox(problem, given ? prox : NULL, f));
}

static void set_sparsity(int slot) {
    const function *f = &world.stated[slot];
    const int64_t count = byte() % 24 - 1;
    const int32_t base = constant(0, 1);
    int64_t *rows = room(count), *columns = room(count);
    for (int64_t k = 0; rows && columns && k < count; k++) {
        const uint8_t place = byte();
        rows[k] = place == 255 ? length(f->m) : base + place % f->m;
        columns[k] = place == 254 ? length(f->n) : base + place / LARGEST % f->n;
    }
    judged(nso_problem_set_sparsity(world.problems[slot], count, rows, columns, base));
    free(rows), free(columns);
}

static void set_scale(int slot) {
    const int64_t n = length(world.stated[slot].n);
    double *scale = numbers(n);
    for (int64_t j = 0; scale && j < n; j++) scale[j] = fabs(scale[j]);
    judged(nso_problem_set_scale(world.problems[slot], n, scale));
    free(scale);
}

/* Limits that cross are nearly always put in order, or most calls would be refused. */
static void order(int64_t count, double *lower, double *upper) {
    for (int64_t j = 0; lower && upper && j < count; j++) {
        const double low = lower[j], high = upper[j];
        if (low > high && !rarely()) lower[j] = high, upper[j] = low;
    }
}

static void set_loss(int slot) {
    const function *f = &world.stated[slot];
    const int64_t m = f->m - f->constraints, first = byte() % m;
    const int64_t from = length(first), count = length(1 + byte() % (m - first));
    const int32_t loss = constant(NSO_LOSS_SQUARE, NSO_LOSS_CAUCHY);
    judged(nso_problem_set_loss(world.problems[slot], from, count, loss, fabs(number())));
}

static void set_constraints(int slot) {
    function *f = &world.stated[slot];
    /* A function that has been set knows the old number of rows. */
    if (world.has_functions[slot]) return;
    const int64_t count = length(byte() % 4);
    double *lower = numbers(count), *upper = numbers(count);
    order(count, lower, upper);
    /* With no limits, any count that fits in memory is valid. */
    if (count <= LONGEST_ARRAY &&
        judged(nso_problem_set_constraints(world.problems[slot], count, lower, upper)) == NSO_OK) {
        f->m += count - f->constraints, f->constraints = count;
    }
    free(lower), free(upper);
}

static void set_primal(int slot) {
    /* A function that has been set knows the old length. */
    if (world.has_functions[slot]) return;
    const int64_t count = length(byte() % 4);
    const nso_status status = judged(nso_problem_set_primal(world.problems[slot], count));
    if (status == NSO_OK) world.stated[slot].primal = count;
}

static void set_bounds(int slot, bool on_solver) {
    const int64_t n = length(on_solver ? world.solved[slot].n : world.stated[slot].n);
    double *lower = numbers(n), *upper = numbers(n);
    order(n, lower, upper);
    judged(on_solver ? nso_solver_set_bounds(world.solvers[slot], n, lower, upper)
                     : nso_problem_set_bounds(world.problems[slot], n, lower, upper));
    free(lower), free(upper);
}

/* ---- Calls on a solver ---- */

static void new_solver(int slot, int from, int32_t algorithm) {
    if (world.is_running[slot]) return;
    nso_solver_free(world.solvers[slot]);
    world.solvers[slot] = NULL;
    world.solved[slot] = world.stated[from];
    judged(nso_solver_new(world.problems[from], algorithm, rarely() ? NULL : &world.solvers[slot]));
}

static void set_option(nso_solver *solver) {
    static const char *const TEXTS[] = {"paper", "Default ", "on", "OFF", "1d-3",  "1,5",
                                        "inf",   "nan",      "",   NULL,  "1e999", "0x10",
                                        "0.5",   "2",        "0",  "1",   "-1",    "\xc3"};
    char buffer[LONGEST_NAME];
    const char *option = name(solver, buffer);
    judged(byte() % 2 ? nso_solver_set_number(solver, option, number())
                      : nso_solver_set_text(solver, option, PICK(TEXTS)));
}

static void start(int slot) {
    const int64_t n = length(world.solved[slot].n);
    double *x = numbers(n);
    judged(nso_solver_start(world.solvers[slot], n, x));
    free(x);
}

static int64_t answer_length(const function *f, int32_t request) {
    const int64_t lengths[] = {0, f->m, f->m * f->n, f->m, f->m * f->n, 0, f->n + f->primal, f->n};
    return lengths[request];
}

static void ask_and_tell(int slot) {
    const function *f = &world.solved[slot];
    const int64_t n = length(f->n);
    double *x = room(n), parameter = 0, value = 0;
    int32_t request = NSO_ASK_RESIDUAL;
    int32_t *wanted = rarely() ? NULL : &request;
    const nso_status status =
        judged(nso_solver_ask(world.solvers[slot], wanted, n, x, rarely() ? NULL : &parameter));
    const int64_t right = answer_length(f, request), len = length(right);
    double *values = room(len);
    if (status == NSO_RUNNING && x && request != NSO_ASK_PROGRESS)
        answer(f, request, x, parameter, &value, values && len == right ? len : 0, values);
    if (!rarely()) judged(nso_solver_tell(world.solvers[slot], value, len, values));
    free(x), free(values);
}

static void ask_and_tell_a_batch(int slot) {
    const function *f = &world.solved[slot];
    const int64_t n = length(f->n), capacity = 1 + byte() % 8;
    double *x = n == f->n ? room(capacity * n) : NULL, parameter = 0;
    int32_t request = NSO_ASK_RESIDUAL;
    int64_t count = 0;
    const nso_status status = judged(nso_solver_ask_batch(
        world.solvers[slot], &request, capacity, rarely() ? NULL : &count, n, x, &parameter));
    require(0 <= count && count <= capacity, "a batch fits the capacity");
    const int64_t len = answer_length(f, request);
    double *values = room(count * len), *fs = room(count);
    for (int64_t k = 0; status == NSO_RUNNING && x && request != NSO_ASK_PROGRESS && k < count; k++)
        answer(f, request, x + k * n, parameter, fs ? fs + k : NULL, values ? len : 0,
               values ? values + k * len : NULL);
    const int64_t told = length(count);
    judged(nso_solver_tell_batch(world.solvers[slot], told, fs, length(len), values));
    free(x), free(values), free(fs);
}

static void drive(int slot, int way) {
    const bool was_running = world.is_running[slot];
    world.is_running[slot] = true;
    if (way == 0) judged(nso_solver_solve(world.solvers[slot]));
    for (int left = way ? 1 + byte() % 8 : 0; left > 0; left--) {
        if (way == 1) judged(nso_solver_step(world.solvers[slot]));
        if (way == 2) (byte() % 2 ? ask_and_tell : ask_and_tell_a_batch)(slot);
    }
    world.is_running[slot] = was_running;
}

static void read_solver(int slot) {
    nso_solver *solver = world.solvers[slot];
    const int64_t n = length(world.solved[slot].n), m = length(world.solved[slot].m);
    double *x = room(n), *values = room(m), value = 0;
    char buffer[LONGEST_NAME];
    if (judged(nso_solver_solution(solver, n, x, rarely() ? NULL : &value)) == NSO_OK) {
        for (int64_t j = 0; x && j < n; j++) require(isfinite(x[j]), "the best point is finite");
        require(!isnan(value), "the objective is a number");
    }
    judged(nso_solver_iterate(solver, n, x));
    judged(nso_solver_residual(solver, m, values));
    const int64_t count = length(world.solved[slot].constraints);
    double *multipliers = room(count);
    judged(nso_solver_multipliers(solver, count, multipliers));
    const int64_t primal_count = length(world.solved[slot].primal);
    double *primal = room(primal_count);
    judged(nso_solver_primal(solver, primal_count, primal));
    free(multipliers), free(primal);
    const int64_t entries = length(world.solved[slot].m * world.solved[slot].n);
    double *jacobian = room(entries), *covariance = n == world.solved[slot].n ? room(n * n) : NULL;
    judged(nso_solver_jacobian(solver, entries, jacobian));
    judged(nso_solver_covariance(solver, n, covariance));
    if (judged(nso_solver_standard_errors(solver, n, x)) == NSO_OK)
        for (int64_t j = 0; x && j < n; j++) require(!(x[j] < 0), "no error is negative");
    free(jacobian), free(covariance);
    const char *figure = name(solver, buffer);
    judged(nso_solver_get(solver, figure, rarely() ? NULL : &value));
    require(nso_solver_message(solver) && nso_status_name(constant(-9, 9)), "no text is NULL");
    free(x), free(values);
}

/* Chance alone would seldom line up all the calls of a run. */
static void whole_run(int slot) {
    new_problem(slot);
    if (byte() % 4 == 1) set_constraints(slot);
    if (byte() % 4 == 1) set_loss(slot);
    if (byte() % 8 == 1) set_primal(slot), set_function(slot, NSO_ASK_SUBGRADIENT);
    set_function(slot, NSO_ASK_RESIDUAL);
    for (int k = 0; k < 2; k++) set_function(slot, constant(NSO_ASK_JACOBIAN, NSO_ASK_PROX));
    if (byte() % 4 == 1) set_bounds(slot, false);
    if (byte() % 4 == 1) set_sparsity(slot);
    if (byte() % 4 == 1) set_scale(slot);
    new_solver(slot, slot, constant(NSO_AUTO, NSO_PROX_LINEAR));
    if (!world.solvers[slot]) new_solver(slot, slot, NSO_AUTO);
    if (byte() % 2) judged(nso_solver_set_text(world.solvers[slot], "preset", "paper"));
    for (int left = byte() % 4; left > 0; left--) set_option(world.solvers[slot]);
    if (byte() % 4 == 1) {
        static const char *const ADDITIONS[] = {"statistics", "statistics", "starts", "batch_size"};
        const char *addition = PICK(ADDITIONS);
        judged(nso_solver_set_number(world.solvers[slot], addition, 1 + byte() % 3));
    }
    start(slot);
    drive(slot, byte() % 4 % 3);
    read_solver(slot);
}

static void make_a_call(void) {
    const uint8_t choice = byte();
    const int slot = choice % SLOTS;
    nso_problem *problem = world.problems[slot];
    nso_solver *solver = world.solvers[slot];
    switch (choice / SLOTS % 26) {
    case 0:
        new_problem(slot);
        break;
    case 1:
        set_function(slot, constant(NSO_ASK_RESIDUAL, NSO_ASK_PROX));
        break;
    case 2:
        set_bounds(slot, false);
        break;
    case 3:
        set_sparsity(slot);
        break;
    case 4:
        set_scale(slot);
        break;
    case 5:
        judged(nso_problem_set_layout(problem, constant(0, 1)));
        break;
    case 6:
        judged(nso_problem_declare(problem, constant(0, NSO_ASK_PROX)));
        break;
    case 7:
        nso_problem_free(problem), world.problems[slot] = NULL;
        break;
    case 8:
        new_solver(slot, choice / 128, constant(0, NSO_PROX_LINEAR));
        break;
    case 9:
        set_bounds(slot, true);
        break;
    case 10:
        judged(nso_solver_set_monitor(solver, rarely() ? NULL : monitor, NULL));
        break;
    case 11:
        nso_solver_cancel(solver);
        break;
    case 12:
        set_option(solver);
        break;
    case 13:
        start(slot);
        break;
    case 14:
        start(slot), drive(slot, 0);
        break;
    case 15:
        drive(slot, 0);
        break;
    case 16:
        drive(slot, 1);
        break;
    case 17:
        drive(slot, 2);
        break;
    case 18:
        read_solver(slot);
        break;
    case 19:
        set_loss(slot);
        break;
    case 20:
        set_constraints(slot);
        break;
    default:
        whole_run(slot);
    }
}

int32_t sequence_run(const uint8_t *bytes, size_t length) {
    memset(&world, 0, sizeof world);
    world.bytes = bytes, world.left = length;
    for (int slot = 0; slot < SLOTS; slot++)
        world.stated[slot] = world.solved[slot] = (function){1, 1, 0, AFFINE, 1, 0};
    while (world.left > 0) make_a_call();
    for (int slot = 0; slot < SLOTS; slot++)
        nso_problem_free(world.problems[slot]), nso_solver_free(world.solvers[slot]);
    return world.callbacks;
}
