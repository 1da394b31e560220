/* The two-bar truss of Deb, Pratap and Moitra (2000): carry 100 kN with little material and little stress.
 *
 *     cc truss.c $(pkg-config --cflags --libs hpcmopso) -lm -o truss && ./truss */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <hpcmopso.h>

static void check(hpcmopso_status status)
{
    if (status != HPCMOPSO_OK) {
        fprintf(stderr, "hpcmopso: %s\n", hpcmopso_last_error());
        exit(EXIT_FAILURE);
    }
}

static int truss(void *user, size_t count, const double *x, double *f, double *g)
{
    (void)user;
    for (size_t i = 0; i < count; i++, x += 3, f += 2, g += 1) {
        double long_bar = sqrt(16 + x[2] * x[2]), short_bar = sqrt(1 + x[2] * x[2]);
        f[0] = x[0] * long_bar + x[1] * short_bar;
        f[1] = g[0] = fmax(20 * long_bar / (x[2] * x[0]), 80 * short_bar / (x[2] * x[1]));
    }
    return HPCMOPSO_CONTINUE;
}

int main(void)
{
    hpcmopso_problem *problem;
    check(hpcmopso_problem_create(&problem));
    check(hpcmopso_problem_add_real(problem, "long_area", 1e-5, 0.01));
    check(hpcmopso_problem_add_real(problem, "short_area", 1e-5, 0.01));
    check(hpcmopso_problem_add_real(problem, "height", 1, 3));
    check(hpcmopso_problem_add_objective(problem, "volume", HPCMOPSO_MINIMIZE));
    check(hpcmopso_problem_add_objective(problem, "stress", HPCMOPSO_MINIMIZE));
    check(hpcmopso_problem_add_constraint(problem, "yield", -INFINITY, 1e5, 0));

    hpcmopso_options *options;
    check(hpcmopso_options_create(&options));
    check(hpcmopso_options_set_evaluations(options, 5000));
    check(hpcmopso_options_set_seed(options, 1));

    hpcmopso_optimizer *optimizer;
    hpcmopso_result *result;
    check(hpcmopso_optimizer_create(problem, options, &optimizer));
    check(hpcmopso_run(optimizer, truss, NULL));
    check(hpcmopso_result_create(optimizer, &result));

    size_t rows, lightest = 0;
    check(hpcmopso_result_size(result, &rows));
    double *f = malloc(rows * 2 * sizeof *f);
    check(hpcmopso_result_f(result, f, rows * 2));
    for (size_t i = 1; i < rows; i++) {
        lightest = f[2 * i] < f[2 * lightest] ? i : lightest;
    }
    printf("%zu designs; the lightest has volume %.5f m^3 at %.0f kPa\n", rows, f[2 * lightest], f[2 * lightest + 1]);

    free(f);
    check(hpcmopso_result_destroy(result));
    check(hpcmopso_optimizer_destroy(optimizer));
    check(hpcmopso_options_destroy(options));
    check(hpcmopso_problem_destroy(problem));
    return EXIT_SUCCESS;
}
