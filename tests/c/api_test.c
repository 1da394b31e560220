/* The C interface: runs, misuse, and life in a host process. */
#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cases.h"

static int schaffer(void *user, size_t count, const double *x, double *f, double *g)
{
    (void)user, (void)g;
    for (size_t i = 0; i < count; i++) {
        f[2 * i] = x[i] * x[i];
        f[2 * i + 1] = (x[i] - 2) * (x[i] - 2);
    }
    return HPCMOPSO_CONTINUE;
}

static hpcmopso_optimizer *create(int64_t budget, const char *checkpoint)
{
    hpcmopso_problem *problem;
    hpcmopso_options *options;
    hpcmopso_optimizer *optimizer;
    OK(hpcmopso_problem_create(&problem));
    OK(hpcmopso_problem_add_real(problem, NULL, -10, 10));
    OK(hpcmopso_problem_add_objective(problem, NULL, HPCMOPSO_MINIMIZE));
    OK(hpcmopso_problem_add_objective(problem, NULL, HPCMOPSO_MINIMIZE));
    OK(hpcmopso_options_create(&options));
    OK(hpcmopso_options_set_seed(options, 42));
    OK(hpcmopso_options_set_evaluations(options, budget));
    OK(checkpoint ? hpcmopso_optimizer_open(checkpoint, problem, options, &optimizer)
                  : hpcmopso_optimizer_create(problem, options, &optimizer));
    OK(hpcmopso_options_destroy(options));
    OK(hpcmopso_problem_destroy(problem));
    return optimizer;
}

/* Destroys the optimiser, and returns a number that differs if any bit of its front does. */
static uint64_t finish(hpcmopso_optimizer *optimizer)
{
    hpcmopso_result *result;
    size_t rows;
    uint64_t hash = 0, bits;
    OK(hpcmopso_result_create(optimizer, &result));
    OK(hpcmopso_optimizer_destroy(optimizer));
    OK(hpcmopso_result_size(result, &rows));
    REQUIRE(rows > 0);
    double *x = malloc(rows * sizeof *x);
    OK(hpcmopso_result_x(result, x, rows));
    for (size_t i = 0; i < rows; i++) {
        memcpy(&bits, &x[i], sizeof bits);
        hash = hash * 1000003 + bits;
    }
    free(x);
    OK(hpcmopso_result_destroy(result));
    return hash;
}

static uint64_t solve(int64_t budget, size_t workers)
{
    hpcmopso_optimizer *optimizer = create(budget, NULL);
    OK(hpcmopso_optimizer_set_workers(optimizer, workers));
    OK(hpcmopso_run(optimizer, schaffer, NULL));
    return finish(optimizer);
}

static void ask_tell(void)
{
    hpcmopso_optimizer *optimizer = create(1000, NULL);
    int64_t ids[7];
    double x[7], f[14];
    size_t count;
    while (hpcmopso_ask(optimizer, 7, ids, x, 7, &count) == HPCMOPSO_OK && count > 0) {
        schaffer(NULL, count, x, f, NULL);
        OK(hpcmopso_tell(optimizer, count, ids, f, 2 * count, NULL, 0));
        FAILS(hpcmopso_tell(optimizer, 1, ids, f, 2, NULL, 0), INVALID_ARGUMENT, "already told");
    }
    REQUIRE(finish(optimizer) == solve(1000, 1) && solve(1000, 8) == solve(1000, 1));
}

static void bad_arguments(void)
{
    hpcmopso_optimizer *optimizer = create(100, NULL), *other;
    hpcmopso_problem *problem;
    hpcmopso_options *options;
    hpcmopso_archive *archive;
    hpcmopso_points *points;
    int64_t id;
    double x[4] = {0};
    size_t count;
    REQUIRE(strlen(hpcmopso_last_error()) == 0);
    FAILS(hpcmopso_problem_create(NULL), INVALID_ARGUMENT, "NULL");
    FAILS(hpcmopso_ask(NULL, 1, &id, x, 1, &count), INVALID_HANDLE, "NULL");
    FAILS(hpcmopso_ask(optimizer, 1, NULL, x, 1, &count), INVALID_ARGUMENT, "ids is NULL");
    FAILS(hpcmopso_ask(optimizer, 1, &id, x, 1, NULL), INVALID_ARGUMENT, "count is NULL");
    FAILS(hpcmopso_ask(optimizer, 1, &id, x, 3, &count), INVALID_ARGUMENT, "holds 3");
    FAILS(hpcmopso_ask(optimizer, SIZE_MAX, &id, x, SIZE_MAX, &count), INVALID_ARGUMENT, "limit");
    FAILS(hpcmopso_run(optimizer, NULL, NULL), INVALID_ARGUMENT, "evaluate is NULL");
    FAILS(hpcmopso_problem_destroy((hpcmopso_problem *)optimizer), INVALID_HANDLE, "another type");
    FAILS(hpcmopso_optimizer_destroy((hpcmopso_optimizer *)x), INVALID_HANDLE, "never created");
    OK(hpcmopso_optimizer_destroy(optimizer));
    FAILS(hpcmopso_optimizer_destroy(optimizer), INVALID_HANDLE, "destroyed");
    FAILS(hpcmopso_ask(optimizer, 1, &id, x, 1, &count), INVALID_HANDLE, "destroyed");
    OK(hpcmopso_optimizer_destroy(NULL));

    OK(hpcmopso_problem_create(&problem));
    FAILS(hpcmopso_problem_add_real(problem, "width", 2, 1), INVALID_ARGUMENT, "'width'");
    FAILS(hpcmopso_problem_add_log(problem, "rate", 0, 1), INVALID_ARGUMENT, "positive");
    FAILS(hpcmopso_problem_add_choice(problem, "metal", NULL, 2), INVALID_ARGUMENT, "labels is NULL");
    FAILS(hpcmopso_problem_add_objective(problem, "f", (hpcmopso_sense)7), INVALID_ARGUMENT, "7");
    FAILS(hpcmopso_optimizer_create(problem, NULL, &other), INVALID_ARGUMENT, "number of variables");
    FAILS(hpcmopso_problem_create_builtin("dtlz2", 3, (size_t)1 << 40, &problem), INVALID_ARGUMENT, "limit");
    OK(hpcmopso_options_create(&options));
    FAILS(hpcmopso_options_set_swarm_size(options, SIZE_MAX), INVALID_ARGUMENT, "swarm size");
    FAILS(hpcmopso_options_set_inertia(options, NAN), INVALID_ARGUMENT, "inertia");
    FAILS(hpcmopso_options_set_guide(options, (hpcmopso_guide)9), INVALID_ARGUMENT, "guide");
    OK(hpcmopso_options_set_swarm_size(options, 100000));
    OK(hpcmopso_problem_create_builtin("dtlz2", 3, 100000, &problem));
    FAILS(hpcmopso_optimizer_create(problem, options, &other), INVALID_ARGUMENT, "swarm size times");
    FAILS(hpcmopso_archive_create(0, NULL, &archive), INVALID_ARGUMENT, "objectives");
    FAILS(hpcmopso_points_create(x, 4, 3, NULL, &points), INVALID_ARGUMENT, "whole rows");
}

static int reenter(void *user, size_t count, const double *x, double *f, double *g)
{
    FAILS(hpcmopso_run(user, schaffer, NULL), BUSY, "in use");
    FAILS(hpcmopso_optimizer_destroy(user), BUSY, "in use");
    FAILS(hpcmopso_optimizer_progress(user, NULL, NULL, NULL, NULL), BUSY, "in use");
    REQUIRE(solve(30, 1) != 0);
    return schaffer(NULL, count, x, f, g) + HPCMOPSO_FINISH;
}

static int give_up(void *user, size_t count, const double *x, double *f, double *g)
{
    return schaffer(user, count, x, f, g) - 5;
}

static int until_200(void *user, int64_t evaluations, int64_t failures, size_t front_size)
{
    *(int64_t *)user = evaluations;
    return failures > 0 || front_size == 0 || evaluations >= 200;
}

static void callbacks(void)
{
    hpcmopso_optimizer *optimizer = create(500, NULL);
    int64_t evaluations, seen;
    OK(hpcmopso_run(optimizer, reenter, optimizer));
    FAILS(hpcmopso_run(optimizer, give_up, NULL), CALLBACK_FAILED, "-5");
    OK(hpcmopso_optimizer_progress(optimizer, &evaluations, NULL, NULL, NULL));
    REQUIRE(evaluations == 20);
    OK(hpcmopso_optimizer_set_progress(optimizer, until_200, &seen));
    OK(hpcmopso_run(optimizer, schaffer, NULL));
    REQUIRE(seen == 200);
    OK(hpcmopso_optimizer_set_progress(optimizer, NULL, NULL));
    OK(hpcmopso_run(optimizer, schaffer, NULL));
    REQUIRE(finish(optimizer) == solve(500, 1));
}

static void *solve_alone(void *hash)
{
    *(uint64_t *)hash = solve(20000, 1);
    return NULL;
}

static void *intrude(void *optimizer)
{
    FAILS(hpcmopso_release_outstanding(optimizer), BUSY, "another thread");
    return NULL;
}

static int let_another_thread_in(void *user, size_t count, const double *x, double *f, double *g)
{
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, intrude, user) == 0 && pthread_join(thread, NULL) == 0);
    return schaffer(NULL, count, x, f, g);
}

static void threads(void)
{
    pthread_t thread[4];
    uint64_t hash[4];
    for (int i = 0; i < 4; i++) {
        REQUIRE(pthread_create(&thread[i], NULL, solve_alone, &hash[i]) == 0);
    }
    for (int i = 0; i < 4; i++) {
        REQUIRE(pthread_join(thread[i], NULL) == 0 && hash[i] == solve(20000, 1));
    }
    hpcmopso_optimizer *optimizer = create(100, NULL);
    OK(hpcmopso_run(optimizer, let_another_thread_in, optimizer));
}

static long peak_kilobytes(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
}

static void cycles(void)
{
    long before = 0;
    for (int i = 0; i < 110000; i++) {
        before = i == 10000 ? peak_kilobytes() : before;
        solve(2, 1);
    }
    REQUIRE(peak_kilobytes() - before < 4096);
}

/* Run under a limit on the address space. */
static void exhausted_memory(void)
{
    hpcmopso_problem *problem;
    hpcmopso_options *options;
    hpcmopso_optimizer *large[100];
    hpcmopso_status status;
    int made = 0;
    uint64_t expected = solve(2000, 2);
    OK(hpcmopso_problem_create_builtin("dtlz2", 3, 200, &problem));
    OK(hpcmopso_options_create(&options));
    OK(hpcmopso_options_set_preset(options, HPCMOPSO_PRESET_PAPER));
    OK(hpcmopso_options_set_swarm_size(options, 20000));
    while (made < 100 && (status = hpcmopso_optimizer_create(problem, options, &large[made])) == HPCMOPSO_OK) {
        made++;
    }
    FAILS(status, OUT_OF_MEMORY, "memory");
    while (made > 0) {
        OK(hpcmopso_optimizer_destroy(large[--made]));
    }
    REQUIRE(solve(2000, 1) == expected);
}

/* The runtime needs SIGSEGV, SIGFPE and one real-time signal, and passes on those that are not its own. */
static void signals(void)
{
    struct sigaction before[32], after;
    for (int number = 1; number < 32; number++) {
        sigaction(number, NULL, &before[number]);
    }
    hpcmopso_optimizer *optimizer = create(200, "signals.ckpt");
    OK(hpcmopso_optimizer_set_workers(optimizer, 3));
    OK(hpcmopso_run(optimizer, schaffer, NULL));
    for (int number = 1; number < 32; number++) {
        sigaction(number, NULL, &after);
        REQUIRE(after.sa_handler == before[number].sa_handler || number == SIGSEGV || number == SIGFPE);
    }
    REQUIRE(before[SIGPIPE].sa_handler == SIG_DFL);
}

static void forked(void)
{
    hpcmopso_problem *problem;
    int status;
    uint64_t expected = solve(200, 1);
    if (fork() == 0) {
        FAILS(hpcmopso_problem_create(&problem), FORKED, "forked");
        _exit(0);
    }
    REQUIRE(wait(&status) > 0 && status == 0 && solve(200, 1) == expected);
}

static void checkpoints(void)
{
    hpcmopso_optimizer *optimizer = create(333, NULL);
    hpcmopso_problem *other;
    OK(hpcmopso_run(optimizer, schaffer, NULL));
    OK(hpcmopso_optimizer_save(optimizer, "run.ckpt"));
    finish(optimizer);
    optimizer = create(666, "run.ckpt");
    OK(hpcmopso_run(optimizer, schaffer, NULL));
    finish(optimizer);
    OK(hpcmopso_problem_create_builtin("zdt1", 0, 0, &other));
    FAILS(hpcmopso_optimizer_load("run.ckpt", other, &optimizer), BAD_FILE, "another problem");
    FAILS(hpcmopso_optimizer_load("missing", NULL, &optimizer), IO_ERROR, "missing");
    OK(hpcmopso_optimizer_load("run.ckpt", NULL, &optimizer));
    OK(hpcmopso_optimizer_set_limits(optimizer, 1000, 0));
    OK(hpcmopso_run(optimizer, schaffer, NULL));
    REQUIRE(finish(optimizer) == solve(1000, 1));
}

static void stored_runs(void)
{
    hpcmopso_optimizer *live = create(50, "live");
    hpcmopso_result *result;
    const char *text;
    size_t rows, n_var;
    int64_t ids[50];
    int kept;
    double x[50], f[100];
    OK(hpcmopso_ask(live, 1, ids, x, 1, &rows));
    OK(hpcmopso_tell_failure(live, ids[0], "no mesh"));
    OK(hpcmopso_run(live, schaffer, NULL));
    OK(hpcmopso_optimizer_notices(live, &text));
    REQUIRE(*text == 0);

    OK(hpcmopso_result_load("live", &result));
    OK(hpcmopso_result_sizes(result, &n_var, NULL, NULL));
    OK(hpcmopso_history_size(result, &kept, &rows));
    REQUIRE(n_var == 1 && kept && rows == 50);
    OK(hpcmopso_history_ids(result, ids, 50));
    OK(hpcmopso_history_x(result, x, 50));
    OK(hpcmopso_history_f(result, f, 100));
    REQUIRE(ids[49] == 49 && f[98] == x[49] * x[49] && isnan(f[0]));
    OK(hpcmopso_history_failure(result, 0, &text));
    REQUIRE(strcmp(text, "no mesh") == 0);
    OK(hpcmopso_history_failure(result, 1, &text));
    REQUIRE(text == NULL);
    FAILS(hpcmopso_history_failure(result, 50, &text), INVALID_ARGUMENT, "only 50");
    OK(hpcmopso_result_describe(result, &text));
    REQUIRE(strstr(text, "\"seed\":42"));
    OK(hpcmopso_result_destroy(result));
    FAILS(hpcmopso_result_load_recovered("live", &result), IO_ERROR, "in use");
    finish(live);
}

static void fronts(void)
{
    const double f[] = {1, -3, 2, -2, 3, -3, 3, -1}, ref[] = {4, -4}, weights[] = {0, 1},
                 lower[] = {-INFINITY, -INFINITY}, upper[] = {2, 0};
    const hpcmopso_sense senses[] = {HPCMOPSO_MINIMIZE, HPCMOPSO_MAXIMIZE};
    hpcmopso_points *points;
    uint8_t keep[4];
    size_t rows[2], count;
    double volume;
    OK(hpcmopso_points_create(f, 8, 2, senses, &points));
    OK(hpcmopso_hypervolume(points, ref, 2, HPCMOPSO_DEFAULT_WORK, &volume));
    OK(hpcmopso_nondominated(points, keep, 4));
    REQUIRE(volume == 6 && keep[0] && keep[1] && !keep[2] && keep[3]);
    OK(hpcmopso_pick(points, weights, 2, lower, upper, 2, rows));
    REQUIRE(rows[0] == 1);
    OK(hpcmopso_thin(points, NULL, NULL, 0, 2, rows, &count));
    REQUIRE(count == 2 && rows[0] == 0 && rows[1] == 3);
    OK(hpcmopso_points_destroy(points));
}

static void noise(void)
{
    hpcmopso_problem *problem;
    hpcmopso_options *options;
    hpcmopso_optimizer *optimizer;
    hpcmopso_result *result;
    int64_t id, seed, repeats[200], total = 0;
    double x[30], f[2], errors[400], chances[200];
    size_t count, rows, row;
    int noisy;
    OK(hpcmopso_problem_create_builtin("zdt1", 2, 30, &problem));
    OK(hpcmopso_options_create(&options));
    OK(hpcmopso_options_set(options, "noisy", "true"));
    OK(hpcmopso_options_set_evaluations(options, 200));
    OK(hpcmopso_options_set_seed(options, 1));
    OK(hpcmopso_optimizer_create(problem, options, &optimizer));
    while (hpcmopso_ask(optimizer, 1, &id, x, 30, &count) == HPCMOPSO_OK && count == 1) {
        OK(hpcmopso_seeds(1, 1, &id, &seed));
        OK(hpcmopso_problem_evaluate(problem, x, 30, f, 2));
        f[1] += (double)(seed % 1000) / 5000;
        OK(hpcmopso_tell(optimizer, 1, &id, f, 2, NULL, 0));
    }
    OK(hpcmopso_result_create(optimizer, &result));
    OK(hpcmopso_result_is_noisy(result, &noisy));
    OK(hpcmopso_result_size(result, &rows));
    OK(hpcmopso_result_f_error(result, errors, 2 * rows));
    OK(hpcmopso_result_g_error(result, NULL, 0));
    OK(hpcmopso_result_repeats(result, repeats, rows));
    OK(hpcmopso_result_feasible_chance(result, chances, rows));
    for (row = 0; row < rows; row++) {
        REQUIRE(errors[2 * row] == 0 && errors[2 * row + 1] > 0 && chances[row] == 1);
        total += repeats[row];
    }
    REQUIRE(noisy && rows > 0 && total >= (int64_t)rows);
    REQUIRE(hpcmopso_result_repeats(result, repeats, rows + 1) != HPCMOPSO_OK);
    OK(hpcmopso_result_destroy(result));
    OK(hpcmopso_optimizer_destroy(optimizer));
    OK(hpcmopso_options_destroy(options));
    OK(hpcmopso_problem_destroy(problem));
}

/* The columns are section, two bolts that only a tube has, three probes and a beam. */
static void structures(void)
{
    const char *sections[] = {"rod", "tube"}, *probes[] = {"a", "b", "c"}, *columns[] = {"area"};
    const double areas[] = {7.6, 10.3}, bolts[] = {0, 1, 1, 0, 0, 0, 0};
    const size_t two = 2;
    hpcmopso_table *beams;
    hpcmopso_problem *problem;
    hpcmopso_optimizer *optimizer;
    OK(hpcmopso_table_create("beams", 2, HPCMOPSO_ORIGIN_GIVEN, &beams));
    OK(hpcmopso_table_add_columns(beams, 1, columns, areas, NULL, 2));
    OK(hpcmopso_problem_create(&problem));
    OK(hpcmopso_problem_add_choice(problem, "section", sections, 2));
    OK(hpcmopso_problem_add_integer(problem, "bolts", 0, 2));
    OK(hpcmopso_problem_make_array(problem, "bolts", &two, 1));
    OK(hpcmopso_problem_add_condition(problem, "bolts", "section", &sections[1], 1));
    OK(hpcmopso_problem_set_default(problem, "bolts", 1));
    OK(hpcmopso_problem_add_subset(problem, "probes", probes, 3, 2, 2));
    OK(hpcmopso_problem_add_candidates(problem, "beam", beams, NULL, 0));
    OK(hpcmopso_table_destroy(beams));
    OK(hpcmopso_problem_add_linear(problem, bolts, 7, 2, 2));
    OK(hpcmopso_problem_add_objective(problem, NULL, HPCMOPSO_MINIMIZE));
    FAILS(hpcmopso_problem_add_condition(problem, "blots", "section", sections, 1), INVALID_ARGUMENT, "blots");
    FAILS(hpcmopso_problem_add_subset(problem, "more", probes, 3, 2, 4), INVALID_ARGUMENT, "more");
    FAILS(hpcmopso_problem_make_array(problem, "probes", &two, 1), INVALID_ARGUMENT, "probes");
    FAILS(hpcmopso_problem_make_array(problem, "section", NULL, 1), INVALID_ARGUMENT, "shape");
    FAILS(hpcmopso_problem_set_default(problem, "section", 0), INVALID_ARGUMENT, "section");
    OK(hpcmopso_optimizer_create(problem, NULL, &optimizer));

    int64_t id;
    double x[7];
    size_t count, designs = 0;
    for (; hpcmopso_ask(optimizer, 1, &id, x, 7, &count) == HPCMOPSO_OK && count > 0; designs++) {
        REQUIRE(x[0] == 0 ? isnan(x[1]) && isnan(x[2]) : x[1] + x[2] == 2);
        REQUIRE(x[3] + x[4] + x[5] == 2);
        OK(hpcmopso_tell(optimizer, 1, &id, &areas[(int)x[6]], 1, NULL, 0));
    }
    REQUIRE(designs == (1 + 3) * 3 * 2);
    OK(hpcmopso_optimizer_destroy(optimizer));

    OK(hpcmopso_problem_add_condition(problem, "probes", "sectoin", sections, 1));
    FAILS(hpcmopso_optimizer_create(problem, NULL, &optimizer), INVALID_ARGUMENT, "'probes': its condition names");
    OK(hpcmopso_problem_destroy(problem));
}

int main(int argc, char **argv)
{
    const struct test_case cases[] = {CASE(ask_tell),    CASE(bad_arguments),    CASE(callbacks), CASE(threads),
                                      CASE(cycles),      CASE(exhausted_memory), CASE(signals),   CASE(forked),
                                      CASE(checkpoints), CASE(stored_runs),      CASE(fronts),    CASE(structures),
                                      CASE(noise)};
    return run_case(argc, argv, cases, sizeof cases / sizeof *cases);
}
