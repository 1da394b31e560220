// What the C++ benchmarks share: error checks, a clock, medians, and runs of the published library.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

#include <dlfcn.h>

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

// A built-in problem, and how to search it. Sizes of 0 are the problem's usual ones.
struct Search {
    std::string problem;
    hpcmopso_preset preset = HPCMOPSO_PRESET_DEFAULT;
    size_t objectives = 0, variables = 0;
    int64_t evaluations = 60000;
    hpcmopso_guide guide = HPCMOPSO_GUIDE_PROB;
};

// One build of the library. Several can be loaded side by side.
class Library
{
  public:
    explicit Library(const char *path = "libhpcmopso.so.0") : handle(dlopen(path, RTLD_NOW))
    {
        if (handle == nullptr) {
            std::fprintf(stderr, "%s\n", dlerror());
            std::exit(EXIT_FAILURE);
        }
    }

    template <typename... Arguments> void call(const std::string &name, Arguments... arguments) const
    {
        if (find<hpcmopso_status, Arguments...>(name)(arguments...) != HPCMOPSO_OK) {
            std::fprintf(stderr, "%s: %s\n", name.c_str(), find<const char *>("last_error")());
            std::exit(EXIT_FAILURE);
        }
    }

    // From the problem's creation to the result's end. Returns the size of the front, and copies it if asked.
    size_t run(const Search &search, uint64_t seed, std::vector<double> *front = nullptr) const
    {
        void *problem, *options, *optimizer, *result;
        size_t rows;
        call("problem_create_builtin", search.problem.c_str(), search.objectives, search.variables, &problem);
        call("options_create", &options);
        call("options_set_preset", options, search.preset);
        call("options_set_guide", options, search.guide);
        call("options_set_evaluations", options, search.evaluations);
        call("options_set_seed", options, seed);
        call("optimizer_create", problem, options, &optimizer);
        call("run", optimizer, nullptr, nullptr);
        call("result_create", optimizer, &result);
        call("result_size", result, &rows);
        if (front != nullptr) {
            front->resize(rows * search.objectives);
            call("result_f", result, front->data(), front->size());
        }
        call("result_destroy", result);
        call("optimizer_destroy", optimizer);
        call("options_destroy", options);
        call("problem_destroy", problem);
        return rows;
    }

    double hypervolume(const std::vector<double> &values, const std::vector<double> &reference) const
    {
        void *points;
        double volume;
        call("points_create", values.data(), values.size(), reference.size(), nullptr, &points);
        call("hypervolume", points, reference.data(), reference.size(), INT64_MAX, &volume);
        call("points_destroy", points);
        return volume;
    }

    size_t count_nondominated(const std::vector<double> &values, size_t objectives) const
    {
        void *points;
        std::vector<uint8_t> keep(values.size() / objectives);
        call("points_create", values.data(), values.size(), objectives, nullptr, &points);
        call("nondominated", points, keep.data(), keep.size());
        call("points_destroy", points);
        return std::count(keep.begin(), keep.end(), 1);
    }

  private:
    void *handle;

    template <typename Result, typename... Arguments> Result (*find(const std::string &name) const)(Arguments...)
    {
        return reinterpret_cast<Result (*)(Arguments...)>(dlsym(handle, ("hpcmopso_" + name).c_str()));
    }
};
