// Repeats one search, to give a profiler something to watch.
// Usage: profile_target LIBRARY PROBLEM [PRESET_NUMBER [OBJECTIVES [VARIABLES [EVALUATIONS [GUIDE_NUMBER]]]]]
#include "bench_support.hpp"

int main(int argc, char **argv)
{
    if (argc < 3) {
        return EXIT_FAILURE;
    }
    const auto number = [=](int place, size_t usual = 0) { return place < argc ? std::stoul(argv[place]) : usual; };
    const Library library(argv[1]);
    Search search{argv[2], static_cast<hpcmopso_preset>(number(3)), number(4), number(5)};
    search.evaluations = number(6, search.evaluations);
    search.guide = static_cast<hpcmopso_guide>(number(7));
    std::vector<double> ms;
    size_t members = 0;
    for (unsigned seed = 1; seed <= 31; seed++) {
        ms.push_back(milliseconds([&] { members += library.run(search, seed); }));
    }
    std::printf("median %.2f ms, %zu members in all\n", median(ms), members);
}
