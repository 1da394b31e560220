/* Prints the vector path, then the objectives of DTLZ2's front for seed 7. Usage: print_front PRESET_NUMBER EVALUATIONS
 */
#include <stdio.h>
#include <stdlib.h>

#include <hpcmopso.h>

int main(int argc, char **argv)
{
    hpcmopso_problem *problem;
    hpcmopso_options *options;
    hpcmopso_optimizer *optimizer;
    hpcmopso_result *result;
    size_t rows;
    double *f = NULL;
    if (argc != 3 || hpcmopso_problem_create_builtin("dtlz2", 0, 0, &problem) || hpcmopso_options_create(&options) ||
        hpcmopso_options_set_preset(options, (hpcmopso_preset)atoi(argv[1])) ||
        hpcmopso_options_set_evaluations(options, atoi(argv[2])) || hpcmopso_options_set_seed(options, 7) ||
        hpcmopso_optimizer_create(problem, options, &optimizer) || hpcmopso_run(optimizer, NULL, NULL) ||
        hpcmopso_result_create(optimizer, &result) || hpcmopso_result_size(result, &rows) ||
        hpcmopso_result_f(result, f = (double *)malloc(3 * rows * sizeof *f), 3 * rows)) {
        fprintf(stderr, "%s\n", hpcmopso_last_error());
        return EXIT_FAILURE;
    }
    puts(hpcmopso_simd());
    for (size_t i = 0; i < 3 * rows; i++) {
        printf("%.17g\n", f[i]);
    }
    free(f);
    return EXIT_SUCCESS;
}
