// Repeats one search, to give a profiler something to watch. Usage: profile_target PROBLEM PRESET_NUMBER [GUIDE_NUMBER]
#include "bench_support.hpp"

int main(int argc, char **argv)
{
    std::vector<double> ms;
    for (unsigned seed = 1; argc >= 3 && seed <= 31; seed++) {
        const auto preset = static_cast<hpcmopso_preset>(std::atoi(argv[2]));
        const auto guide = static_cast<hpcmopso_guide>(argc > 3 ? std::atoi(argv[3]) : 0);
        ms.push_back(milliseconds([&] { search(argv[1], preset, guide, 60000, seed); }));
    }
    return ms.empty() || std::printf("%s: median %.2f ms\n", hpcmopso_simd(), median(ms)) < 0;
}
