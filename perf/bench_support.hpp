// What the C++ benchmarks share: error checks, a clock, medians, and runs of the published library.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <vector>

#include <hpcmopso.h>

inline void check(hpcmopso_status status)
{
    if (status != HPCMOPSO_OK) {
        std::fprintf(stderr, "hpcmopso: %s\n", hpcmopso_last_error());
        std::exit(EXIT_FAILURE);
    }
}

template <typename Work> double milliseconds(Work work)
{
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
}

inline double median(std::vector<double> values)
{
    std::sort(values.begin(), values.end());
    return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

// A whole search of a built-in problem, from creation to the result. Returns the size of the front.
inline size_t search(const char *name, hpcmopso_preset preset, hpcmopso_guide guide, int64_t evaluations, unsigned seed)
{
    hpcmopso_problem *problem;
    hpcmopso_options *options;
    hpcmopso_optimizer *optimizer;
    hpcmopso_result *result;
    size_t rows;
    check(hpcmopso_problem_create_builtin(name, 0, 0, &problem));
    check(hpcmopso_options_create(&options));
    check(hpcmopso_options_set_preset(options, preset));
    check(hpcmopso_options_set_guide(options, guide));
    check(hpcmopso_options_set_evaluations(options, evaluations));
    check(hpcmopso_options_set_seed(options, seed));
    check(hpcmopso_optimizer_create(problem, options, &optimizer));
    check(hpcmopso_run(optimizer, nullptr, nullptr));
    check(hpcmopso_result_create(optimizer, &result));
    check(hpcmopso_result_size(result, &rows));
    check(hpcmopso_result_destroy(result));
    check(hpcmopso_optimizer_destroy(optimizer));
    check(hpcmopso_options_destroy(options));
    check(hpcmopso_problem_destroy(problem));
    return rows;
}
