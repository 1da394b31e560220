/* Tests of the C interface, against the published library. Usage: api_test CASE. A case prints nothing unless it fails.
 */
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

#include <hpcmopso.h>

#define REQUIRE(condition)                                                                                             \
    do {                                                                                                               \
        if (!(condition)) {                                                                                            \
            fprintf(stderr, "line %d: %s (%s)\n", __LINE__, #condition, hpcmopso_last_error());                        \
            exit(EXIT_FAILURE);                                                                                        \
        }                                                                                                              \
    } while (0)
#define OK(call) REQUIRE((call) == HPCMOPSO_OK)
#define FAILS(call, status, words) REQUIRE((call) == HPCMOPSO_##status && strstr(hpcmopso_last_error(), words))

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

/* The columns are gap, size, count, bolt and the three places of an order. */
static int small_count(void *user, size_t count, const double *x, double *violations)
{
    for (size_t i = 0; i < count; i++) {
        violations[i] = x[7 * i + 2] - 2;
    }
    return *(const int *)user;
}

static void rich_problem(void)
{
    hpcmopso_problem *problem;
    hpcmopso_options *options;
    hpcmopso_optimizer *optimizer;
    hpcmopso_result *result;
    const char *bolts[] = {"6", "8"}, *names[] = {"mesh", "twice"}, *texts[] = {"fine", NULL}, *text;
    const double row[7] = {80, 1};
    int code = 5;
    int64_t id, evaluations = 0, rejected;
    size_t count;
    double x[7], number;
    OK(hpcmopso_problem_create(&problem));
    OK(hpcmopso_problem_add_stepped(problem, "gap", 0, 1, 0.1));
    OK(hpcmopso_problem_add_stepped_integer(problem, "size", 8, 24, 8));
    OK(hpcmopso_problem_add_log_integer(problem, "count", 1, 4));
    OK(hpcmopso_problem_add_ordered_choice(problem, "bolt", bolts, 2));
    OK(hpcmopso_problem_add_permutation(problem, "order", 3));
    FAILS(hpcmopso_problem_add_permutation(problem, "huge", (size_t)-1), INVALID_ARGUMENT, "limit");
    OK(hpcmopso_problem_add_objective(problem, "f", HPCMOPSO_MAXIMIZE));
    OK(hpcmopso_problem_add_linear(problem, row, 7, 32, 32));
    OK(hpcmopso_problem_set_precheck(problem, small_count, &code));
    OK(hpcmopso_optimizer_create(problem, NULL, &optimizer));
    FAILS(hpcmopso_ask(optimizer, 1, &id, x, 7, &count), CALLBACK_FAILED, "precheck returned 5");

    code = 0;
    for (;; evaluations++) {
        OK(hpcmopso_ask(optimizer, 1, &id, x, 7, &count));
        if (count == 0) {
            break;
        }
        REQUIRE(80 * x[0] + x[1] == 32 && x[2] <= 2 && x[4] + x[5] + x[6] == 3);
        const double numbers[] = {NAN, 2 * x[0]};
        OK(hpcmopso_record(optimizer, id, 2, names, numbers, texts));
        OK(hpcmopso_tell(optimizer, 1, &id, x, 1, NULL, 0));
    }
    OK(hpcmopso_result_create(optimizer, &result));
    OK(hpcmopso_optimizer_destroy(optimizer));
    OK(hpcmopso_result_rejected(result, &rejected));
    REQUIRE(evaluations == 3 * 2 * 2 * 6 && rejected == evaluations);

    OK(hpcmopso_options_create(&options));
    OK(hpcmopso_options_add_earlier(options, result));
    OK(hpcmopso_result_destroy(result));
    OK(hpcmopso_optimizer_create(problem, options, &optimizer));
    OK(hpcmopso_result_create(optimizer, &result));
    OK(hpcmopso_result_extra(result, "twice", &number, &text, 1));
    REQUIRE(number == 0.6 && text == NULL);
    OK(hpcmopso_result_extra(result, "mesh", &number, &text, 1));
    REQUIRE(isnan(number) && strcmp(text, "fine") == 0);
    FAILS(hpcmopso_result_extra(result, "grid", &number, &text, 1), INVALID_ARGUMENT, "mesh, twice");
    OK(hpcmopso_result_destroy(result));
    OK(hpcmopso_optimizer_destroy(optimizer));
    OK(hpcmopso_options_destroy(options));
    OK(hpcmopso_problem_destroy(problem));
}

static void studies(void)
{
    hpcmopso_problem *problem;
    hpcmopso_options *options;
    hpcmopso_optimizer *optimizer;
    hpcmopso_table *table;
    hpcmopso_result *result, *ledger;
    FILE *sheet = fopen("sheet.csv", "w");
    REQUIRE(sheet && fputs("Trials\n\nX;F1;F2\n0,5;0,25;2,25\n", sheet) >= 0 && fclose(sheet) == 0);
    OK(hpcmopso_problem_create(&problem));
    OK(hpcmopso_problem_add_real(problem, "x", 0, 2));
    OK(hpcmopso_problem_add_objective(problem, NULL, HPCMOPSO_MINIMIZE));
    OK(hpcmopso_problem_add_objective(problem, NULL, HPCMOPSO_MINIMIZE));
    OK(hpcmopso_options_create(&options));

    const char *name, *text;
    double x;
    OK(hpcmopso_table_load("sheet.csv", &table));
    OK(hpcmopso_table_column(table, 0, &name, &x, &text, 1));
    REQUIRE(strcmp(name, "X") == 0 && x == 0.5 && text == NULL);
    OK(hpcmopso_options_add_table(options, table));
    OK(hpcmopso_table_destroy(table));
    OK(hpcmopso_study_open("study", problem, options, INFINITY, &optimizer));
    OK(hpcmopso_optimizer_notices(optimizer, &text));
    REQUIRE(strstr(text, "taken as a title"));

    int64_t id;
    size_t count;
    const double f[] = {NAN, NAN}, seconds = 2.5;
    const char *cause = "no mesh";
    OK(hpcmopso_ask(optimizer, 1, &id, &x, 1, &count));
    OK(hpcmopso_tell_detailed(optimizer, 1, &id, f, 2, NULL, 0, &seconds, &cause, NULL, 0));
    OK(hpcmopso_study_finish(optimizer, HPCMOPSO_STOP_TIME));
    OK(hpcmopso_optimizer_destroy(optimizer));
    REQUIRE(access("study/report.html", R_OK) == 0 && access("study/evaluations.csv", R_OK) == 0);

    hpcmopso_origin origins[2];
    const char *statuses[2], *messages[2];
    OK(hpcmopso_result_load("study", &result));
    OK(hpcmopso_result_ledger(result, &ledger));
    OK(hpcmopso_history_origins(ledger, origins, 2));
    OK(hpcmopso_history_statuses(ledger, statuses, messages, 2));
    REQUIRE(origins[0] == HPCMOPSO_ORIGIN_GIVEN && origins[1] == HPCMOPSO_ORIGIN_SEARCH);
    REQUIRE(strcmp(statuses[1], "failed") == 0 && messages[0] == NULL && strcmp(messages[1], cause) == 0);
    OK(hpcmopso_result_report(result, "run.html", HPCMOPSO_STOP_RUNNING));
    OK(hpcmopso_report_load("sheet.csv", "sheet.html", 0, NULL, NULL));
    REQUIRE(access("run.html", R_OK) == 0 && access("sheet.html", R_OK) == 0);
    FAILS(hpcmopso_charts_load("study"), IO_ERROR, "plotly.js");
    OK(hpcmopso_result_destroy(ledger));
    OK(hpcmopso_result_destroy(result));
    OK(hpcmopso_options_destroy(options));
    OK(hpcmopso_problem_destroy(problem));
}

static void own_data(void)
{
    hpcmopso_problem *problem;
    hpcmopso_optimizer *optimizer;
    hpcmopso_table *table;
    hpcmopso_result *result;
    OK(hpcmopso_problem_create(&problem));
    OK(hpcmopso_problem_add_real(problem, "x", 0, 2));
    OK(hpcmopso_problem_add_objective(problem, "a", HPCMOPSO_MINIMIZE));
    OK(hpcmopso_problem_add_objective(problem, "b", HPCMOPSO_MINIMIZE));
    OK(hpcmopso_problem_add_constraint(problem, "a", -INFINITY, 5, 0));
    OK(hpcmopso_problem_set_baseline(problem, "x", 0.25));
    OK(hpcmopso_optimizer_create(problem, NULL, &optimizer));
    OK(hpcmopso_optimizer_keep_history(optimizer, 100));

    int64_t ids[20], added[2];
    double x[20];
    size_t count;
    int waiting;
    const double f[] = {3, 3}, used = 0.5;
    OK(hpcmopso_ask(optimizer, 20, ids, x, 20, &count));
    REQUIRE(x[0] == 0.25);
    OK(hpcmopso_tell_detailed(optimizer, 1, ids, f, 2, NULL, 0, NULL, NULL, &used, 1));
    OK(hpcmopso_optimizer_is_waiting(optimizer, &waiting));
    OK(hpcmopso_stop_waiting(optimizer));
    OK(hpcmopso_ask(optimizer, 1, ids, x, 1, &count));
    REQUIRE(waiting && count == 1);

    const char *names[] = {"b", "a", "x"};
    const double cells[] = {1, 1, 1.5, 0, 6, 1.75};
    OK(hpcmopso_table_create("rows", 2, HPCMOPSO_ORIGIN_GIVEN, &table));
    OK(hpcmopso_table_add_columns(table, 3, names, cells, NULL, 6));
    FAILS(hpcmopso_add_table(optimizer, table, added, 1, &count), INVALID_ARGUMENT, "room for 1");
    OK(hpcmopso_add_table(optimizer, table, added, 2, &count));
    OK(hpcmopso_forget(optimizer, 1, added));
    OK(hpcmopso_result_create(optimizer, &result));
    OK(hpcmopso_result_x(result, x, 1));
    REQUIRE(count == 2 && x[0] == used);
}

int main(int argc, char **argv)
{
#define CASE(name)                                                                                                     \
    {                                                                                                                  \
#name, name                                                                                                    \
    }
    const struct {
        const char *name;
        void (*run)(void);
    } cases[] = {CASE(ask_tell),         CASE(bad_arguments), CASE(callbacks), CASE(threads),     CASE(cycles),
                 CASE(exhausted_memory), CASE(signals),       CASE(forked),    CASE(checkpoints), CASE(stored_runs),
                 CASE(fronts),           CASE(rich_problem),  CASE(studies),   CASE(own_data)};
    for (size_t i = 0; argc == 2 && i < sizeof cases / sizeof *cases; i++) {
        if (strcmp(argv[1], cases[i].name) == 0) {
            cases[i].run();
            return EXIT_SUCCESS;
        }
    }
    fprintf(stderr, "no such case\n");
    return EXIT_FAILURE;
}
