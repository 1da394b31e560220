/* The C interface: rich problems, run folders, and users' own rows. */
#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <unistd.h>

#include "cases.h"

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
    const hpcmopso_result *compared[] = {result, NULL}, *stale[] = {(hpcmopso_result *)&compared};
    const char *paths[] = {NULL, "study"}, *findings;
    OK(hpcmopso_report_compare(2, compared, paths, NULL, "both.html"));
    FAILS(hpcmopso_report_compare(1, stale, NULL, NULL, "both.html"), INVALID_HANDLE, "result");
    FAILS(hpcmopso_report_compare(2, compared, NULL, NULL, "both.html"), INVALID_ARGUMENT, "path");
    OK(hpcmopso_result_findings(result, &findings));
    REQUIRE(strstr(findings, "\"holds\"") != NULL);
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

static void predictions(void)
{
    hpcmopso_problem *problem;
    hpcmopso_table *rows, *predicted;
    hpcmopso_model *model;
    const char *names[] = {"x", "square"}, *name, *text, *texts[2];
    double cells[24], skill, values[2];
    size_t outputs;
    for (int row = 0; row < 12; row++) {
        cells[2 * row] = row;
        cells[2 * row + 1] = row * row;
    }
    OK(hpcmopso_problem_create(&problem));
    OK(hpcmopso_problem_add_real(problem, "x", 0, 11));
    OK(hpcmopso_problem_add_objective(problem, "square", HPCMOPSO_MAXIMIZE));
    OK(hpcmopso_table_create("rows", 12, HPCMOPSO_ORIGIN_GIVEN, &rows));
    OK(hpcmopso_table_add_columns(rows, 2, names, cells, NULL, 24));
    OK(hpcmopso_model_of_table(problem, rows, 0, &model));
    OK(hpcmopso_model_size(model, &outputs));
    OK(hpcmopso_model_output(model, 0, &name, &skill, NULL));
    REQUIRE(outputs == 1 && strcmp(name, "square") == 0 && skill > 0.99);
    FAILS(hpcmopso_model_output(model, 1, &name, NULL, NULL), INVALID_ARGUMENT, "only 1");

    const double designs[] = {4.5, 40};
    OK(hpcmopso_model_predict(model, designs, 2, &predicted));
    OK(hpcmopso_table_column(predicted, 1, &name, values, texts, 2));
    OK(hpcmopso_table_notices(predicted, &text));
    REQUIRE(values[0] > 20.2 && values[0] < 20.3 && strstr(text, "1 of 2 designs lie outside"));
    FAILS(hpcmopso_model_predict(model, NULL, 2, &predicted), INVALID_ARGUMENT, "x is NULL");
    OK(hpcmopso_model_destroy(model));
    FAILS(hpcmopso_model_size(model, &outputs), INVALID_HANDLE, "model handle was destroyed");
}

int main(int argc, char **argv)
{
    const struct test_case cases[] = {CASE(rich_problem), CASE(studies), CASE(own_data), CASE(predictions)};
    return run_case(argc, argv, cases, sizeof cases / sizeof *cases);
}
