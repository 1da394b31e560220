/* HpcMopso: a multi-objective particle swarm. MIT licence.
 *
 * - Every call returns a status. After a failure, hpcmopso_last_error() has the cause.
 * - The caller owns all arrays. They are row-major doubles, and each `_len` is a number of elements. An array of length
 * 0 may be NULL. So may any scalar output that is not wanted, except a new handle.
 * - Handles are checked: a NULL, stale or wrong one is an error. Destroying NULL does nothing.
 * - Separate handles work in parallel, and so do calls that take one handle as const. Any other overlap, from a second
 *   thread or from a callback, returns HPCMOPSO_BUSY.
 * - Strings are UTF-8. */
#ifndef HPCMOPSO_H
#define HPCMOPSO_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum hpcmopso_status {
    HPCMOPSO_OK = 0,
    HPCMOPSO_INVALID_ARGUMENT = 1,
    HPCMOPSO_INVALID_HANDLE = 2,
    HPCMOPSO_BUSY = 3,
    HPCMOPSO_OUT_OF_MEMORY = 4,
    HPCMOPSO_IO_ERROR = 5,
    HPCMOPSO_BAD_FILE = 6, /* damaged, from another problem, or in a newer format */
    HPCMOPSO_CALLBACK_FAILED = 7,
    HPCMOPSO_FORKED = 8, /* called in a child that was forked after the first call */
    HPCMOPSO_INVALID_STATE = 9,
    HPCMOPSO_TOO_SLOW = 10, /* an exact hypervolume needs more work than was allowed */
    HPCMOPSO_INTERNAL_ERROR = 11
} hpcmopso_status;

typedef enum hpcmopso_sense { HPCMOPSO_MINIMIZE = 0, HPCMOPSO_MAXIMIZE = 1 } hpcmopso_sense;

typedef enum hpcmopso_preset {
    HPCMOPSO_PRESET_DEFAULT = 0,
    HPCMOPSO_PRESET_PAPER = 1,
    HPCMOPSO_PRESET_PAPER_LITERAL = 2,
    HPCMOPSO_PRESET_SURROGATE = 3 /* for costly functions */
} hpcmopso_preset;

typedef enum hpcmopso_guide {
    HPCMOPSO_GUIDE_PROB = 0,
    HPCMOPSO_GUIDE_RANDOM = 1,
    HPCMOPSO_GUIDE_ROUNDS = 2,
    HPCMOPSO_GUIDE_SIGMA = 3
} hpcmopso_guide;

typedef enum hpcmopso_boundary {
    HPCMOPSO_BOUNDARY_SHR = 0,
    HPCMOPSO_BOUNDARY_TRC = 1,
    HPCMOPSO_BOUNDARY_RES = 2,
    HPCMOPSO_BOUNDARY_EXP = 3
} hpcmopso_boundary;

typedef enum hpcmopso_stop_reason {
    HPCMOPSO_STOP_RUNNING = 0,
    HPCMOPSO_STOP_EVALUATIONS = 1,
    HPCMOPSO_STOP_TIME = 2,
    HPCMOPSO_STOP_STALLED = 3,
    HPCMOPSO_STOP_CALLBACK = 4,
    HPCMOPSO_STOP_EXHAUSTED = 5, /* every point of the space has been evaluated */
    HPCMOPSO_STOP_ALL_FAILED = 6,
    HPCMOPSO_STOP_INTERRUPTED = 7,
    HPCMOPSO_STOP_ERROR = 8,
    HPCMOPSO_STOP_ALL_REJECTED = 9, /* the precheck has rejected every point for a long time */
    HPCMOPSO_STOP_GAVE_UP = 10      /* a long search found no new point, though there may be some */
} hpcmopso_stop_reason;

typedef enum hpcmopso_gd_form {
    HPCMOPSO_GD_RMS = 0,           /* sqrt(sum of d^2 / n) */
    HPCMOPSO_GD_VAN_VELDHUIZEN = 1 /* sqrt(sum of d^2) / n */
} hpcmopso_gd_form;

typedef enum hpcmopso_setting_type {
    HPCMOPSO_SETTING_NAME = 0, /* such as "paper-literal" */
    HPCMOPSO_SETTING_FLAG = 1, /* "true" or "false" */
    HPCMOPSO_SETTING_WHOLE = 2,
    HPCMOPSO_SETTING_NUMBER = 3
} hpcmopso_setting_type;

typedef enum hpcmopso_origin {
    HPCMOPSO_ORIGIN_SEARCH = 0,
    HPCMOPSO_ORIGIN_GIVEN = 1,   /* a start point or an added row */
    HPCMOPSO_ORIGIN_EARLIER = 2, /* taken from another run */
    HPCMOPSO_ORIGIN_REPEAT = 3,
    HPCMOPSO_ORIGIN_BASELINE = 4
} hpcmopso_origin;

typedef struct hpcmopso_problem hpcmopso_problem;
typedef struct hpcmopso_options hpcmopso_options;
typedef struct hpcmopso_optimizer hpcmopso_optimizer;
typedef struct hpcmopso_result hpcmopso_result;
typedef struct hpcmopso_table hpcmopso_table;
typedef struct hpcmopso_model hpcmopso_model;
typedef struct hpcmopso_points hpcmopso_points;
typedef struct hpcmopso_archive hpcmopso_archive;

/* The library owns these strings. An error's text lasts until the same thread's next failure. */
const char *hpcmopso_last_error(void);
const char *hpcmopso_version(void);
const char *hpcmopso_simd(void); /* the vector path in use, such as "avx2" or "sse2" */

/* ---- Problems. Columns come in the order they are added. A NULL name becomes x1, f1, g1 and so on. ---- */

#define HPCMOPSO_DEFAULT_TOLERANCE (-1.0) /* 1e-4 for equal limits, else 0 */

hpcmopso_status hpcmopso_problem_create(hpcmopso_problem **problem);
/* "dtlz1" to "dtlz7", "zdt1" to "zdt4" or "zdt6". A size of 0 means the default. */
hpcmopso_status hpcmopso_problem_create_builtin(const char *name, size_t n_obj, size_t n_var,
                                                hpcmopso_problem **problem);
hpcmopso_status hpcmopso_problem_destroy(hpcmopso_problem *problem);
hpcmopso_status hpcmopso_problem_add_real(hpcmopso_problem *problem, const char *name, double lower, double upper);
hpcmopso_status hpcmopso_problem_add_log(hpcmopso_problem *problem, const char *name, double lower, double upper);
hpcmopso_status hpcmopso_problem_add_integer(hpcmopso_problem *problem, const char *name, double lower, double upper);
/* The values lower, lower + step, and so on, as they are written: three steps of 0.1 give 0.3. */
hpcmopso_status hpcmopso_problem_add_stepped(hpcmopso_problem *problem, const char *name, double lower, double upper,
                                             double step);
hpcmopso_status hpcmopso_problem_add_stepped_integer(hpcmopso_problem *problem, const char *name, double lower,
                                                     double upper, double step);
hpcmopso_status hpcmopso_problem_add_log_integer(hpcmopso_problem *problem, const char *name, double lower,
                                                 double upper);
/* Adds `size` columns, name[0] and so on, which hold the items 0 to size - 1 in some order. */
hpcmopso_status hpcmopso_problem_add_permutation(hpcmopso_problem *problem, const char *name, size_t size);
/* A choice's value in a point is the index of its label. In an ordered one, neighbours are alike. */
hpcmopso_status hpcmopso_problem_add_ordered_choice(hpcmopso_problem *problem, const char *name,
                                                    const char *const *labels, size_t count);
hpcmopso_status hpcmopso_problem_add_choice(hpcmopso_problem *problem, const char *name, const char *const *labels,
                                            size_t count);
/* Adds a column name[label] for each label. From `least` to `most` of them are 1, and the others 0. */
hpcmopso_status hpcmopso_problem_add_subset(hpcmopso_problem *problem, const char *name, const char *const *labels,
                                            size_t count, size_t least, size_t most);
/* One row of a table, which is copied. Its value is the row's index. If `labels` is NULL, they are the first column
 * where that holds distinct texts or is called id, and otherwise 0, 1 and so on. */
hpcmopso_status hpcmopso_problem_add_candidates(hpcmopso_problem *problem, const char *name,
                                                const hpcmopso_table *table, const char *const *labels, size_t count);
/* Turns a real, an integer, a choice or a constraint into an array of such: name[0,0], name[0,1] and so on. */
hpcmopso_status hpcmopso_problem_make_array(hpcmopso_problem *problem, const char *name, const size_t *shape,
                                            size_t dimensions);
/* The variable is only active where `parent`, a choice or an integer, is active and has one of these labels or numbers,
 * such as "tube" or "3". All its conditions must hold. While it is inactive, its columns are NaN. */
hpcmopso_status hpcmopso_problem_add_condition(hpcmopso_problem *problem, const char *variable, const char *parent,
                                               const char *const *values, size_t count);
/* What a number counts as in linear constraints while it is inactive. Without one it is left out. */
hpcmopso_status hpcmopso_problem_set_default(hpcmopso_problem *problem, const char *variable, double value);
hpcmopso_status hpcmopso_problem_add_objective(hpcmopso_problem *problem, const char *name, hpcmopso_sense sense);
/* Holds when lower - tolerance <= value <= upper + tolerance. Use -INFINITY or INFINITY for a missing limit. With an
 * objective's name it limits that objective: the column NAME_limit of g is then filled in, and may be left out. */
hpcmopso_status hpcmopso_problem_add_constraint(hpcmopso_problem *problem, const char *name, double lower, double upper,
                                                double tolerance);
/* Every point handed out has lower <= coefficients . x <= upper. There is a coefficient for each column. */
hpcmopso_status hpcmopso_problem_add_linear(hpcmopso_problem *problem, const double *coefficients,
                                            size_t coefficients_len, double lower, double upper);
/* A cheap test of `count` points, made while the optimiser is created or asked. A point passes if its violation is 0 or
 * less; the others cost no budget. Any return code but 0 fails that call with HPCMOPSO_CALLBACK_FAILED. `user` must
 * last as long as every optimiser of the problem. A stored run needs its problem to go on. */
typedef int (*hpcmopso_precheck_fn)(void *user, size_t count, const double *x, double *violations);
hpcmopso_status hpcmopso_problem_set_precheck(hpcmopso_problem *problem, hpcmopso_precheck_fn precheck, void *user);
/* Today's design. If it has every variable, a new run evaluates it first. A table that lacks a variable gets it. */
hpcmopso_status hpcmopso_problem_set_baseline(hpcmopso_problem *problem, const char *variable, double value);
hpcmopso_status hpcmopso_problem_sizes(const hpcmopso_problem *problem, size_t *n_var, size_t *n_obj, size_t *n_con);
hpcmopso_status hpcmopso_problem_bounds(const hpcmopso_problem *problem, double *lower, double *upper, size_t n_var);
/* Built-in problems only. */
hpcmopso_status hpcmopso_problem_evaluate(const hpcmopso_problem *problem, const double *x, size_t x_len, double *f,
                                          size_t f_len);

/* ---- Options. Whatever is not set takes the preset's value, whichever is set first. ---- */

hpcmopso_status hpcmopso_options_create(hpcmopso_options **options);
hpcmopso_status hpcmopso_options_destroy(hpcmopso_options *options);
/* Any setting by its key, from text: ("swarm_size", "50"). The functions below do the same with C's types. */
hpcmopso_status hpcmopso_options_set(hpcmopso_options *options, const char *key, const char *value);
/* Lists the keys, from index 0. *key is NULL past the last. The library owns the strings. */
hpcmopso_status hpcmopso_options_key(const hpcmopso_options *options, size_t index, const char **key,
                                     hpcmopso_setting_type *type);
hpcmopso_status hpcmopso_options_set_preset(hpcmopso_options *options, hpcmopso_preset preset);
hpcmopso_status hpcmopso_options_set_seed(hpcmopso_options *options, uint64_t seed);
hpcmopso_status hpcmopso_options_set_evaluations(hpcmopso_options *options, int64_t evaluations);
hpcmopso_status hpcmopso_options_set_stall_evaluations(hpcmopso_options *options, int64_t evaluations);
hpcmopso_status hpcmopso_options_set_asynchronous(hpcmopso_options *options, int asynchronous);
hpcmopso_status hpcmopso_options_set_swarm_size(hpcmopso_options *options, size_t size);
/* How many evaluations will run at once. Unless the swarm size is set, a new surrogate run has generations of as many.
 */
hpcmopso_status hpcmopso_options_set_workers(hpcmopso_options *options, size_t workers);
hpcmopso_status hpcmopso_options_set_guide(hpcmopso_options *options, hpcmopso_guide guide);
hpcmopso_status hpcmopso_options_set_guide_exponent(hpcmopso_options *options, double q);
hpcmopso_status hpcmopso_options_set_guide_threshold(hpcmopso_options *options, size_t members);
hpcmopso_status hpcmopso_options_set_boundary(hpcmopso_options *options, hpcmopso_boundary boundary);
hpcmopso_status hpcmopso_options_set_inertia(hpcmopso_options *options, double w);
hpcmopso_status hpcmopso_options_set_c1(hpcmopso_options *options, double c1);
hpcmopso_status hpcmopso_options_set_c2(hpcmopso_options *options, double c2);
hpcmopso_status hpcmopso_options_set_constriction(hpcmopso_options *options, double chi);
hpcmopso_status hpcmopso_options_set_turbulence_probability(hpcmopso_options *options, double probability);
hpcmopso_status hpcmopso_options_set_turbulence_scale(hpcmopso_options *options, double scale);
/* One start point. With f_len 0 it will be evaluated; otherwise f and g are its known results. */
hpcmopso_status hpcmopso_options_add_start(hpcmopso_options *options, const double *x, size_t x_len, const double *f,
                                           size_t f_len, const double *g, size_t g_len);

/* Gives the last start point extra outputs, as hpcmopso_record does. */
hpcmopso_status hpcmopso_options_record(hpcmopso_options *options, size_t count, const char *const *names,
                                        const double *numbers, const char *const *texts);
/* If set, start points outside the bounds or the linear constraints are left out with a notice, not refused. */
hpcmopso_status hpcmopso_options_set_starts_optional(hpcmopso_options *options, int optional);
/* Starts from all that a result knows, matched by name to a problem that may have changed. */
hpcmopso_status hpcmopso_options_add_earlier(hpcmopso_options *options, const hpcmopso_result *earlier);
/* The same for a table. Its rows with outputs cost no budget, and the others are evaluated first. */
hpcmopso_status hpcmopso_options_add_table(hpcmopso_options *options, const hpcmopso_table *table);

/* ---- The optimiser. It copies what it needs from the problem and the options, which may be NULL. ---- */

hpcmopso_status hpcmopso_optimizer_create(const hpcmopso_problem *problem, const hpcmopso_options *options,
                                          hpcmopso_optimizer **optimizer);
hpcmopso_status hpcmopso_optimizer_destroy(hpcmopso_optimizer *optimizer);
hpcmopso_status hpcmopso_optimizer_sizes(const hpcmopso_optimizer *optimizer, size_t *n_var, size_t *n_obj,
                                         size_t *n_con, size_t *swarm_size);
hpcmopso_status hpcmopso_optimizer_seed(const hpcmopso_optimizer *optimizer, uint64_t *seed);
/* From a run's seed: for each id a seed for its solver, from 1 to 2^31 - 1. Each evaluation has its own. */
hpcmopso_status hpcmopso_seeds(uint64_t run_seed, size_t count, const int64_t *ids, int64_t *seeds);
/* Replaces the budget and the stall limit. 0 removes one. */
hpcmopso_status hpcmopso_optimizer_set_limits(hpcmopso_optimizer *optimizer, int64_t evaluations,
                                              int64_t stall_evaluations);
/* Replaces the budget alone. 0 removes it. */
hpcmopso_status hpcmopso_optimizer_set_budget(hpcmopso_optimizer *optimizer, int64_t evaluations);
/* Keeps the run's evaluations in memory, for the history of its results, until there are more than `most`. */
hpcmopso_status hpcmopso_optimizer_keep_history(hpcmopso_optimizer *optimizer, int64_t most);
/* What the user should hear about how the run was opened and about the rows that it was given: a line for each matter,
 * oldest first. The string lasts as long as the optimiser. */
hpcmopso_status hpcmopso_optimizer_notices(const hpcmopso_optimizer *optimizer, const char **text);
hpcmopso_status hpcmopso_optimizer_progress(const hpcmopso_optimizer *optimizer, int64_t *evaluations,
                                            int64_t *failures, size_t *front_size, size_t *outstanding);
hpcmopso_status hpcmopso_optimizer_stop_reason(const hpcmopso_optimizer *optimizer, hpcmopso_stop_reason *reason);

/* Hands out up to `capacity` points; x_len is capacity * n_var. *count is 0 once the run has stopped, and in
 * synchronous mode while the generation waits for results. */
hpcmopso_status hpcmopso_ask(hpcmopso_optimizer *optimizer, size_t capacity, int64_t *ids, double *x, size_t x_len,
                             size_t *count);
/* Extra outputs of an outstanding point, to go with its result, so call this first. Output i is texts[i] unless that or
 * `texts` is NULL, and otherwise numbers[i]. */
hpcmopso_status hpcmopso_record(hpcmopso_optimizer *optimizer, int64_t id, size_t count, const char *const *names,
                                const double *numbers, const char *const *texts);
/* Any outstanding points, in any order. NaN in an objective or a limited constraint is a failure, unless a constraint
 * is broken. A refused call changes nothing. */
hpcmopso_status hpcmopso_tell(hpcmopso_optimizer *optimizer, size_t count, const int64_t *ids, const double *f,
                              size_t f_len, const double *g, size_t g_len);
/* The same with each evaluation's duration, the cause of each failure or else NULL, and the points that were really
 * used, where NaN stands for a value as it was handed out. Each of the three arrays may be NULL. */
hpcmopso_status hpcmopso_tell_detailed(hpcmopso_optimizer *optimizer, size_t count, const int64_t *ids, const double *f,
                                       size_t f_len, const double *g, size_t g_len, const double *seconds,
                                       const char *const *causes, const double *x, size_t x_len);
hpcmopso_status hpcmopso_tell_failure(hpcmopso_optimizer *optimizer, int64_t id, const char *cause);
/* Puts a table's rows into the run, all or none, at no cost to the budget. A row without outputs is pending, and its
 * result can be told under its id. `ids` is NULL, or has room for the table's rows; *count of them hold a design. */
hpcmopso_status hpcmopso_add_table(hpcmopso_optimizer *optimizer, const hpcmopso_table *table, int64_t *ids,
                                   size_t capacity, size_t *count);
/* Withdraws wrong records. The run needs a journal, or must have kept its history. */
hpcmopso_status hpcmopso_forget(hpcmopso_optimizer *optimizer, size_t count, const int64_t *ids);
/* Whether a synchronous run hands out nothing until results come; and the way to go on without them. */
hpcmopso_status hpcmopso_optimizer_is_waiting(const hpcmopso_optimizer *optimizer, int *waiting);
hpcmopso_status hpcmopso_stop_waiting(hpcmopso_optimizer *optimizer);
/* Makes hpcmopso_ask hand out the outstanding points again. */
hpcmopso_status hpcmopso_release_outstanding(hpcmopso_optimizer *optimizer);

#define HPCMOPSO_CONTINUE 0
#define HPCMOPSO_FINISH 1 /* keep this call's results, and stop */

/* Fills f (count * n_obj) and g (count * n_con) for x (count * n_var). What it leaves unwritten is NaN, a failure. Any
 * return code but the two above ends the run with HPCMOPSO_CALLBACK_FAILED and leaves these points for later. It must
 * return: no longjmp and no C++ exception. With several workers it is called from several threads at once. */
typedef int (*hpcmopso_evaluate_fn)(void *user, size_t count, const double *x, double *f, double *g);
/* Called after each batch, by one thread at a time. Any code but HPCMOPSO_CONTINUE stops the run. */
typedef int (*hpcmopso_progress_fn)(void *user, int64_t evaluations, int64_t failures, size_t front_size);

/* Asks, evaluates and tells until the run stops. `evaluate` is NULL for a built-in problem. */
hpcmopso_status hpcmopso_run(hpcmopso_optimizer *optimizer, hpcmopso_evaluate_fn evaluate, void *user);
/* These four shape hpcmopso_run. The time limit counts from the start of each call; INFINITY removes it. */
hpcmopso_status hpcmopso_optimizer_set_workers(hpcmopso_optimizer *optimizer, size_t threads);
hpcmopso_status hpcmopso_optimizer_set_batch_size(hpcmopso_optimizer *optimizer, size_t points);
hpcmopso_status hpcmopso_optimizer_set_max_seconds(hpcmopso_optimizer *optimizer, double seconds);
hpcmopso_status hpcmopso_optimizer_set_progress(hpcmopso_optimizer *optimizer, hpcmopso_progress_fn progress,
                                                void *user);

/* ---- Results: a snapshot of the front, in id order. If nothing is feasible, its one row is the least-violating point.
 * ---- */

hpcmopso_status hpcmopso_result_create(const hpcmopso_optimizer *optimizer, hpcmopso_result **result);
hpcmopso_status hpcmopso_result_destroy(hpcmopso_result *result);
hpcmopso_status hpcmopso_result_size(const hpcmopso_result *result, size_t *rows);
hpcmopso_status hpcmopso_result_summary(const hpcmopso_result *result, int64_t *evaluations, int64_t *failures,
                                        int *feasible, hpcmopso_stop_reason *reason);
/* Points that the precheck turned away. */
hpcmopso_status hpcmopso_result_rejected(const hpcmopso_result *result, int64_t *rejected);
/* The share of the front's hypervolume that the recent evaluations added: the last "stall_evals" of them, or else the
 * last fifth. NaN if there is no front. */
hpcmopso_status hpcmopso_result_recent_gain(const hpcmopso_result *result, double *gain);
/* What was found, as a sentence. The string lasts as long as the result. */
hpcmopso_status hpcmopso_result_message(const hpcmopso_result *result, const char **message);
/* As JSON: the bounds and limits that hold the front in, the causes of failure and where they lie, and what blocks
 * feasibility. The string lasts as long as the result. */
hpcmopso_status hpcmopso_result_findings(const hpcmopso_result *result, const char **json);
hpcmopso_status hpcmopso_result_sizes(const hpcmopso_result *result, size_t *n_var, size_t *n_obj, size_t *n_con);
/* The problem and the settings as JSON, in the form that a checkpoint holds. The string lasts as long as the result. */
hpcmopso_status hpcmopso_result_describe(const hpcmopso_result *result, const char **json);
hpcmopso_status hpcmopso_result_ids(const hpcmopso_result *result, int64_t *ids, size_t ids_len);
hpcmopso_status hpcmopso_result_x(const hpcmopso_result *result, double *x, size_t x_len);
hpcmopso_status hpcmopso_result_f(const hpcmopso_result *result, double *f, size_t f_len);
hpcmopso_status hpcmopso_result_g(const hpcmopso_result *result, double *g, size_t g_len);
/* Under the option "noisy", f and g are estimates. The four calls after this one fail for any other run. */
hpcmopso_status hpcmopso_result_is_noisy(const hpcmopso_result *result, int *noisy);
/* Standard errors, laid out as f and g. They are NaN while nothing is known of the noise. */
hpcmopso_status hpcmopso_result_f_error(const hpcmopso_result *result, double *errors, size_t f_len);
hpcmopso_status hpcmopso_result_g_error(const hpcmopso_result *result, double *errors, size_t g_len);
/* For each row: how many results its design has, and the chance that it truly keeps the constraints. */
hpcmopso_status hpcmopso_result_repeats(const hpcmopso_result *result, int64_t *repeats, size_t rows);
hpcmopso_status hpcmopso_result_feasible_chance(const hpcmopso_result *result, double *chances, size_t rows);
/* Lists the extra outputs of the front and the history, from index 0. *name is NULL past the last. */
hpcmopso_status hpcmopso_result_extra_name(const hpcmopso_result *result, size_t index, const char **name);
/* One extra output, for each row: its number or else NaN, and its text or else NULL. Strings last as long as the
 * result. */
hpcmopso_status hpcmopso_result_extra(const hpcmopso_result *result, const char *name, double *numbers,
                                      const char **texts, size_t rows);

/* ---- Checkpoints, in the format that the command line, Python and .NET share. After loading, points that were
 * outstanding are handed out again, and their results are still accepted. ---- */

/* Like hpcmopso_optimizer_create, but every result goes to a journal as it is told. If a run is already at `path`, it
 * is continued: it must have the same problem and settings, and takes its limits from `options`. */
hpcmopso_status hpcmopso_optimizer_open(const char *path, const hpcmopso_problem *problem,
                                        const hpcmopso_options *options, hpcmopso_optimizer **optimizer);
/* Replaces the file atomically. */
hpcmopso_status hpcmopso_optimizer_save(const hpcmopso_optimizer *optimizer, const char *path);
/* Reads a saved or journalled run and writes nothing. If `problem` is not NULL, the run must be of that problem. */
hpcmopso_status hpcmopso_optimizer_load(const char *path, const hpcmopso_problem *problem,
                                        hpcmopso_optimizer **optimizer);
/* Sets *size to the bytes needed, and writes them if `capacity` is not 0. */
hpcmopso_status hpcmopso_optimizer_serialize(const hpcmopso_optimizer *optimizer, void *bytes, size_t capacity,
                                             size_t *size);
hpcmopso_status hpcmopso_optimizer_deserialize(const void *bytes, size_t size, const hpcmopso_problem *problem,
                                               hpcmopso_optimizer **optimizer);

/* ---- Stored runs, read with no search and no lock, so the run may be live. Strings last as long as the result. ----
 */

hpcmopso_status hpcmopso_result_load(const char *path, hpcmopso_result **result);
/* First rebuilds a damaged run from every intact evaluation. The old files are kept beside the new ones. */
hpcmopso_status hpcmopso_result_load_recovered(const char *path, hpcmopso_result **result);
/* What a recovery did; otherwise empty. */
hpcmopso_status hpcmopso_result_notices(const hpcmopso_result *result, const char **text);
/* The history is the run's own evaluations, in order of arrival. *kept is 0, and there are no rows, unless the result
 * was loaded from a journalled run or its optimiser keeps them. */
hpcmopso_status hpcmopso_history_size(const hpcmopso_result *result, int *kept, size_t *rows);
hpcmopso_status hpcmopso_history_ids(const hpcmopso_result *result, int64_t *ids, size_t ids_len);
hpcmopso_status hpcmopso_history_x(const hpcmopso_result *result, double *x, size_t x_len);
hpcmopso_status hpcmopso_history_f(const hpcmopso_result *result, double *f, size_t f_len);
hpcmopso_status hpcmopso_history_g(const hpcmopso_result *result, double *g, size_t g_len);
/* Durations; NaN where unknown. */
hpcmopso_status hpcmopso_history_seconds(const hpcmopso_result *result, double *seconds, size_t seconds_len);
hpcmopso_status hpcmopso_history_extra(const hpcmopso_result *result, const char *name, double *numbers,
                                       const char **texts, size_t rows);
/* *cause is NULL if that evaluation did not fail. */
hpcmopso_status hpcmopso_history_failure(const hpcmopso_result *result, size_t row, const char **cause);
hpcmopso_status hpcmopso_history_origins(const hpcmopso_result *result, hpcmopso_origin *origins, size_t origins_len);
/* The columns status and message of evaluations.csv. A message is NULL where there is none. */
hpcmopso_status hpcmopso_history_statuses(const hpcmopso_result *result, const char **statuses, const char **messages,
                                          size_t rows);
/* A copy of a result whose history is the whole ledger: the rows that cost no budget, and then the run's own. */
hpcmopso_status hpcmopso_result_ledger(const hpcmopso_result *result, hpcmopso_result **ledger);

/* ---- Run folders and reports, as the command line has them. ---- */

/* Like hpcmopso_optimizer_open, but in a folder that `hpcmopso status`, `pick` and `report` read, live or not.
 * `max_seconds` is how long you mean to work, or INFINITY; status tells the time left from it. */
hpcmopso_status hpcmopso_study_open(const char *folder, const hpcmopso_problem *problem,
                                    const hpcmopso_options *options, double max_seconds,
                                    hpcmopso_optimizer **optimizer);
/* Writes the folder's tables and its report, and lets go of it. The optimiser can then only be destroyed, which does
 * the same but reports no fault. `reason` is what stopped the work, or HPCMOPSO_STOP_RUNNING for the run's own. */
hpcmopso_status hpcmopso_study_finish(hpcmopso_optimizer *optimizer, hpcmopso_stop_reason reason);
/* Writes one page, which works offline, for exploring a result. `reason` is as above. */
hpcmopso_status hpcmopso_result_report(const hpcmopso_result *result, const char *page, hpcmopso_stop_reason reason);
/* The same for the run folder, checkpoint or table at `source`. With n_obj 0 the objectives are a run's own, or every
 * numeric column. `senses` may be NULL to minimise all. */
hpcmopso_status hpcmopso_report_load(const char *source, const char *page, size_t n_obj, const char *const *objectives,
                                     const hpcmopso_sense *senses);
/* One page that overlays `count` fronts with the same objectives. Each is results[i], or where that is NULL the run or
 * table at paths[i]. names[i] labels it. Any of the three arrays may be NULL, and so may a name. */
hpcmopso_status hpcmopso_report_compare(size_t count, const hpcmopso_result *const *results, const char *const *paths,
                                        const char *const *names, const char *page);
/* Reports need the chart script that is installed in share/hpcmopso. This names its folder if it lies elsewhere. */
hpcmopso_status hpcmopso_charts_load(const char *folder);

/* ---- Tables. Strings last as long as the table. ---- */

/* Reads a CSV file, a workbook or a run as the command line does. */
hpcmopso_status hpcmopso_table_load(const char *path, hpcmopso_table **table);
/* A table with no columns yet. Messages call it `name`. */
hpcmopso_status hpcmopso_table_create(const char *name, size_t rows, hpcmopso_origin origin, hpcmopso_table **table);
hpcmopso_status hpcmopso_table_destroy(hpcmopso_table *table);
/* Each cell is its text unless that or `texts` is NULL, and otherwise its number. NaN is a blank. */
hpcmopso_status hpcmopso_table_add_columns(hpcmopso_table *table, size_t count, const char *const *names,
                                           const double *numbers, const char *const *texts, size_t cells_len);
/* How long a row took, or NaN; and why it failed, or NULL. */
hpcmopso_status hpcmopso_table_set_outcome(hpcmopso_table *table, size_t row, double seconds, const char *cause);
/* Says that a text in the column of a choice stands for one of its labels. */
hpcmopso_status hpcmopso_table_add_spelling(hpcmopso_table *table, const char *variable, const char *text,
                                            const char *label);
hpcmopso_status hpcmopso_table_size(const hpcmopso_table *table, size_t *rows, size_t *columns);
/* For each row: the cell's number or else NaN, and its text if it is more than a number, or else NULL. */
hpcmopso_status hpcmopso_table_column(const hpcmopso_table *table, size_t index, const char **name, double *numbers,
                                      const char **texts, size_t rows);
/* How it was read, such as that a title was passed over: a line for each matter, and often none. */
hpcmopso_status hpcmopso_table_notices(const hpcmopso_table *table, const char **text);

/* ---- Models, which predict every output at any design. Strings last as long as the model. ---- */

/* Of a result's history and the rows that it was given; or if it has no history, of its front. */
hpcmopso_status hpcmopso_model_create(const hpcmopso_result *result, hpcmopso_model **model);
/* Of a table's rows, matched by name. If `noisy` is not 0, it predicts the true means of results that vary. */
hpcmopso_status hpcmopso_model_of_table(const hpcmopso_problem *problem, const hpcmopso_table *table, int noisy,
                                        hpcmopso_model **model);
hpcmopso_status hpcmopso_model_destroy(hpcmopso_model *model);
/* The outputs are the objectives, the constraints, and then the extras that are numbers. */
hpcmopso_status hpcmopso_model_size(const hpcmopso_model *model, size_t *outputs);
/* On rows left out: the share of the variation that it predicted, and the median size of its misses. */
hpcmopso_status hpcmopso_model_output(const hpcmopso_model *model, size_t index, const char **name, double *skill,
                                      double *typical_error);
/* The same in words, with a line for each output. */
hpcmopso_status hpcmopso_model_summary(const hpcmopso_model *model, const char **text);
/* Both make a new table: the designs' columns, then NAME and NAME_error for each output, and last "doubt", which says
 * how a design lies outside the data. Its notices are the warnings. */
hpcmopso_status hpcmopso_model_predict(const hpcmopso_model *model, const double *x, size_t x_len,
                                       hpcmopso_table **predictions);
hpcmopso_status hpcmopso_model_predict_table(const hpcmopso_model *model, const hpcmopso_table *designs,
                                             hpcmopso_table **predictions);

/* ---- Sets of objective values from any source. `senses` has n_obj entries, or is NULL to minimise all. NaN is
 * refused. Reference points and limits keep the user's signs. ---- */

hpcmopso_status hpcmopso_points_create(const double *f, size_t f_len, size_t n_obj, const hpcmopso_sense *senses,
                                       hpcmopso_points **points);
hpcmopso_status hpcmopso_points_destroy(hpcmopso_points *points);
/* 1 for each row that no other dominates; of equal rows, for the first. */
hpcmopso_status hpcmopso_nondominated(const hpcmopso_points *points, uint8_t *keep, size_t keep_len);
/* 0 for each row that no other dominates, 1 if only rows of rank 0 do, and so on. Equal rows share a rank. */
hpcmopso_status hpcmopso_ranks(const hpcmopso_points *points, int32_t *ranks, size_t ranks_len);

/* Volumes are exact. Above three objectives they return HPCMOPSO_TOO_SLOW once they pass `max_work` comparisons. */
#define HPCMOPSO_DEFAULT_WORK 0 /* some seconds */
#define HPCMOPSO_UNLIMITED_WORK INT64_MAX

hpcmopso_status hpcmopso_hypervolume(const hpcmopso_points *points, const double *ref, size_t ref_len, int64_t max_work,
                                     double *volume);
hpcmopso_status hpcmopso_estimate_hypervolume(const hpcmopso_points *points, const double *ref, size_t ref_len,
                                              int64_t samples, uint64_t seed, double *volume, double *standard_error);
/* V(A, B): what `points` dominates and `other` does not. */
hpcmopso_status hpcmopso_exclusive_volume(const hpcmopso_points *points, const hpcmopso_points *other,
                                          const double *ref, size_t ref_len, int64_t max_work, double *volume);
/* V_P: the hypervolume as a share of the reference front's. */
hpcmopso_status hpcmopso_volume_share(const hpcmopso_points *points, const hpcmopso_points *front, const double *ref,
                                      size_t ref_len, int64_t max_work, double *share);
hpcmopso_status hpcmopso_gd(const hpcmopso_points *points, const hpcmopso_points *front, hpcmopso_gd_form form,
                            double *value);
hpcmopso_status hpcmopso_igd(const hpcmopso_points *points, const hpcmopso_points *front, double *value);
hpcmopso_status hpcmopso_igd_plus(const hpcmopso_points *points, const hpcmopso_points *front, double *value);
hpcmopso_status hpcmopso_additive_epsilon(const hpcmopso_points *points, const hpcmopso_points *front, double *value);
/* Against the true front of a built-in problem. The box is `box_scale` times the front's extent. */
hpcmopso_status hpcmopso_builtin_distances(const hpcmopso_points *points, const hpcmopso_problem *problem,
                                           double *distances, size_t distances_len);
hpcmopso_status hpcmopso_builtin_gd(const hpcmopso_points *points, const hpcmopso_problem *problem,
                                    hpcmopso_gd_form form, double *value);
hpcmopso_status hpcmopso_builtin_volume_share(const hpcmopso_points *points, const hpcmopso_problem *problem,
                                              double box_scale, int64_t max_work, double *share);

/* Both choose among the non-dominated rows within the limits, with each objective scaled to [0, 1] over those rows,
 * less the outliers. `lower` and `upper` have limits_len entries each: 0 or n_obj. With weights_len 0, hpcmopso_pick
 * finds the knee, or an even compromise if there is none. */
hpcmopso_status hpcmopso_pick(const hpcmopso_points *points, const double *weights, size_t weights_len,
                              const double *lower, const double *upper, size_t limits_len, size_t *row);
/* The same with no limits. `account` is a new table, whose one cell says how the row was picked and over what ranges.
 * Its notices warn of a row that decides the pick by itself. `names` has the objectives', or is NULL. */
hpcmopso_status hpcmopso_pick_explained(const hpcmopso_points *points, const double *weights, size_t weights_len,
                                        const char *const *names, size_t *row, hpcmopso_table **account);
/* Up to `capacity` well-spread rows, with the best in each objective among them. */
hpcmopso_status hpcmopso_thin(const hpcmopso_points *points, const double *lower, const double *upper,
                              size_t limits_len, size_t capacity, size_t *rows, size_t *count);

/* ---- The unbounded archive on its own. Each point offered takes the next id, from 0. ---- */

hpcmopso_status hpcmopso_archive_create(size_t n_obj, const hpcmopso_sense *senses, hpcmopso_archive **archive);
hpcmopso_status hpcmopso_archive_destroy(hpcmopso_archive *archive);
hpcmopso_status hpcmopso_archive_add(hpcmopso_archive *archive, const double *f, size_t f_len, size_t *admitted);
hpcmopso_status hpcmopso_archive_size(const hpcmopso_archive *archive, size_t *rows);
hpcmopso_status hpcmopso_archive_members(const hpcmopso_archive *archive, int64_t *ids, size_t ids_len, double *f,
                                         size_t f_len);

#ifdef __cplusplus
}
#endif

#endif
