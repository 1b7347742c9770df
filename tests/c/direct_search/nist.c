/* l1 fits of the NIST data, whose parameters range from 1e-9 to 4e5, with no scales given. */
#include "problems/nist.h"
#include "check.h"

/* The least sums, by successive linear programmes in HiGHS from the certified least-squares fits.
 * Misra1d has two local minima, and its lower one came from starts a few percent away. */
static const struct {
    const char *name;
    double sum;
} LEAST[NIST_PROBLEMS] = {
    {"Bennett5", 0.1967223483},    {"BoxBOD", 65.10431174},       {"Chwirut1", 476.2089281},
    {"Chwirut2", 105.4926844},     {"DanWood", 0.1203199592},     {"ENSO", 287.9180599},
    {"Eckerle4", 0.1487959055},    {"Gauss1", 448.2185521},       {"Gauss2", 435.1371892},
    {"Gauss3", 435.5279507},       {"Hahn1", 14.26958546},        {"Kirby2", 15.90801342},
    {"Lanczos1", 1.012405437e-12}, {"Lanczos2", 1.096021755e-05}, {"Lanczos3", 0.0005102471615},
    {"MGH09", 0.03876797336},      {"MGH10", 26.33735796},        {"MGH17", 0.02939118757},
    {"Misra1a", 1.19123096},       {"Misra1b", 0.9129994193},     {"Misra1c", 0.6573669971},
    {"Misra1d", 0.7846639347},     {"Nelson", 15.85022992},       {"Rat42", 6.444690162},
    {"Rat43", 225.8709531},        {"Roszman1", 0.0810680169},    {"Thurber", 294.0734491},
};

static nist_problem data;

static double l1_error(const double *x) {
    double values[NIST_MAX_OBSERVATIONS] = {0}, sum = 0;
    nist_residual(&data, data.n, x, data.m, values);
    for (int i = 0; i < data.m; i++) sum += fabs(values[i]);
    return sum;
}

static nso_status fit(double *x, bool with_jacobian, double *evaluations) {
    nso_problem *problem = NULL;
    nso_solver *solver = NULL;
    driver_require(nso_problem_new(NSO_SUM_ABS, data.n, data.m, &problem));
    driver_require(nso_problem_set_residual(problem, nist_residual, &data));
    if (with_jacobian) driver_require(nso_problem_set_jacobian(problem, nist_jacobian, &data));
    driver_require(nso_solver_new(problem, NSO_DIRECT_SEARCH, &solver));
    driver_require(nso_solver_set_number(solver, "max_evaluations", 1500));
    const nso_status status = driver_require(driver_solve(solver, data.n, x));
    *evaluations += driver_figure(solver, "evaluations");
    nso_solver_free(solver);
    nso_problem_free(problem);
    return status;
}

int main(void) {
    for (int with_jacobian = 0; with_jacobian < 2; with_jacobian++) {
        int solved[] = {0, 0}, converged = 0;
        double evaluations = 0;
        for (int k = 0; k < NIST_PROBLEMS; k++) {
            nist_load(k, &data);
            const double best = LEAST[k].sum;
            CHECK(strcmp(LEAST[k].name, data.name) == 0);
            for (int start = 0; start < 2; start++) {
                double *x = data.starts[start];
                const nso_status status = fit(x, with_jacobian, &evaluations);
                const bool is_solved = l1_error(x) <= best * (1 + 1e-6) + 1e-11;
                CHECK(l1_error(x) >= best * (1 - 1e-6) - 1e-11);
                solved[start] += is_solved;
                converged += is_solved && status == NSO_OK;
                if (!is_solved || status != NSO_OK)
                    printf("%s, start %d: %s at %.8g, against %.8g\n", data.name, start + 1,
                           nso_status_name(status), l1_error(x), best);
            }
        }
        printf("Jacobian %d: %d and %d of 27 solved, %d with NSO_OK, in %.0f evaluations\n",
               with_jacobian, solved[0], solved[1], converged, evaluations);
        CHECK(solved[0] >= 23 && solved[1] >= 26);
        CHECK(converged >= 0.9 * (solved[0] + solved[1]));
    }
    return check_summary();
}
