// The same searches by two builds of the library, interleaved in one process. Usage: versus_build THIS OTHER [ROUNDS]
#include <string>

#include <dlfcn.h>

#include "bench_support.hpp"

namespace
{

struct Search {
    const char *label;
    const char *problem;
    hpcmopso_preset preset;
    hpcmopso_guide guide;
    int64_t evaluations;
};

template <typename... Arguments> void call(void *library, const std::string &name, Arguments... arguments)
{
    const auto function =
        reinterpret_cast<hpcmopso_status (*)(Arguments...)>(dlsym(library, ("hpcmopso_" + name).c_str()));
    if (function == nullptr || function(arguments...) != HPCMOPSO_OK) {
        std::fprintf(stderr, "%s failed\n", name.c_str());
        std::exit(EXIT_FAILURE);
    }
}

void run(void *library, const Search &search, uint64_t seed)
{
    void *problem, *options, *optimizer, *result;
    call(library, "problem_create_builtin", search.problem, size_t{0}, size_t{0}, &problem);
    call(library, "options_create", &options);
    call(library, "options_set_preset", options, search.preset);
    call(library, "options_set_guide", options, search.guide);
    call(library, "options_set_evaluations", options, search.evaluations);
    call(library, "options_set_seed", options, seed);
    call(library, "optimizer_create", problem, options, &optimizer);
    call(library, "run", optimizer, nullptr, nullptr);
    call(library, "result_create", optimizer, &result);
    call(library, "result_destroy", result);
    call(library, "optimizer_destroy", optimizer);
    call(library, "options_destroy", options);
    call(library, "problem_destroy", problem);
}

} // namespace

int main(int argc, char **argv)
{
    void *builds[2] = {argc > 2 ? dlopen(argv[1], RTLD_NOW) : nullptr, argc > 2 ? dlopen(argv[2], RTLD_NOW) : nullptr};
    if (builds[0] == nullptr || builds[1] == nullptr) {
        std::fprintf(stderr, "usage: versus_build THIS OTHER [ROUNDS], with the paths of two libraries\n");
        return EXIT_FAILURE;
    }
    const unsigned rounds = argc > 3 ? std::max(1, std::atoi(argv[3])) : 41;
    const Search searches[] = {
        {"paper dtlz1", "dtlz1", HPCMOPSO_PRESET_PAPER, HPCMOPSO_GUIDE_PROB, 60000},
        {"paper dtlz2", "dtlz2", HPCMOPSO_PRESET_PAPER, HPCMOPSO_GUIDE_PROB, 60000},
        {"default dtlz2", "dtlz2", HPCMOPSO_PRESET_DEFAULT, HPCMOPSO_GUIDE_PROB, 60000},
        {"paper dtlz2 ROUNDS", "dtlz2", HPCMOPSO_PRESET_PAPER, HPCMOPSO_GUIDE_ROUNDS, 60000},
    };
    std::printf("%-20s %9s %9s %9s\n", "search", "this ms", "other ms", "ratio");
    for (const Search &search : searches) {
        std::vector<double> ms[2], ratios;
        for (unsigned seed = 1; seed <= rounds; seed++) {
            // The builds take turns at going first.
            for (unsigned build : {seed % 2, 1 - seed % 2}) {
                ms[build].push_back(milliseconds([&] { run(builds[build], search, seed); }));
            }
            ratios.push_back(ms[0].back() / ms[1].back());
        }
        std::printf("%-20s %9.1f %9.1f %9.3f\n", search.label, median(ms[0]), median(ms[1]), median(ratios));
    }
}
