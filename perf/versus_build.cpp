// The same work by two builds, interleaved. Usage: versus_build THIS OTHER GROUP...
// THIS and OTHER are folders that `make native` has filled. The groups are searches, fronts, commands and surrogate.
#include <cmath>
#include <filesystem>
#include <functional>
#include <map>
#include <random>

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench_support.hpp"

namespace
{

struct Build {
    std::string binary;
    Library library;
};

// Returns a figure to show beside the time, such as a front's size.
using Work = std::function<double(const Build &build, unsigned seed)>;

std::vector<Build> builds;

Build open_build(const std::string &folder)
{
    const std::string wide = folder + "/lib/glibc-hwcaps/x86-64-v3/libhpcmopso.so.0";
    const bool is_wide = std::string(hpcmopso_simd()) == "avx2";
    return {folder + "/bin/hpcmopso", Library((is_wide ? wide : folder + "/lib/libhpcmopso.so.0").c_str())};
}

// `tidy` runs after each piece of work, and is not timed.
void compare(
    const std::string &label, unsigned rounds, const char *figure, const Work &work,
    const std::function<void()> &tidy = [] {})
{
    std::vector<double> ms[2], figures[2], ratios;
    for (unsigned seed = 1; seed <= rounds; seed++) {
        // The builds take turns at going first.
        for (unsigned side : {seed % 2, 1 - seed % 2}) {
            ms[side].push_back(milliseconds([&] { figures[side].push_back(work(builds[side], seed)); }));
            tidy();
        }
        ratios.push_back(ms[1].back() / ms[0].back());
    }
    std::printf("%-34s %9.1f %9.1f %9.2f   %s %.12g / %.12g\n", label.c_str(), median(ms[0]), median(ms[1]),
                median(ratios), figure, median(figures[0]), median(figures[1]));
    std::fflush(stdout);
}

void compare(const std::string &label, unsigned rounds, const Search &search)
{
    compare(label, rounds, "front", [&](const Build &build, unsigned seed) { return build.library.run(search, seed); });
}

void searches()
{
    compare("paper dtlz1", 21, {"dtlz1", HPCMOPSO_PRESET_PAPER});
    compare("paper dtlz2", 21, {"dtlz2", HPCMOPSO_PRESET_PAPER});
    compare("default dtlz2", 21, {"dtlz2"});
    compare("default dtlz2, 5 objectives", 11, {"dtlz2", HPCMOPSO_PRESET_DEFAULT, 5});
    compare("default dtlz2, 10 objectives", 11, {"dtlz2", HPCMOPSO_PRESET_DEFAULT, 10});
    compare("default dtlz2, 1000 variables", 7, {"dtlz2", HPCMOPSO_PRESET_DEFAULT, 3, 1000});
}

void surrogate()
{
    compare("surrogate zdt1, 6 variables", 7, {"zdt1", HPCMOPSO_PRESET_SURROGATE, 2, 6, 100});
    compare("surrogate dtlz2, 8 variables", 7, {"dtlz2", HPCMOPSO_PRESET_SURROGATE, 3, 8, 100});
    compare("surrogate dtlz7, 12 variables", 7, {"dtlz7", HPCMOPSO_PRESET_SURROGATE, 3, 12, 100});
}

// Points between the unit sphere and one that is larger by `thickness`.
std::vector<double> shell(size_t objectives, size_t count, double thickness = 0)
{
    std::mt19937_64 random(1);
    std::normal_distribution<double> normal;
    std::vector<double> values(objectives * count);
    for (auto row = values.begin(); row != values.end(); row += objectives) {
        std::generate_n(row, objectives, [&] { return std::abs(normal(random)); });
        const double radius = 1 + thickness * std::generate_canonical<double, 53>(random);
        const double scale = radius / std::sqrt(std::inner_product(row, row + objectives, row, 0.0));
        std::for_each(row, row + objectives, [=](double &value) { value *= scale; });
    }
    return values;
}

void fronts()
{
    for (const auto &[objectives, count] :
         std::map<size_t, size_t>{{2, 1000000}, {3, 100000}, {4, 20000}, {5, 3000}, {7, 200}}) {
        const std::vector<double> values = shell(objectives, count), reference(objectives, 1.1);
        compare("hypervolume, " + std::to_string(objectives) + " x " + std::to_string(count), 7, "volume",
                [&](const Build &build, unsigned) { return build.library.hypervolume(values, reference); });
    }
    std::mt19937_64 random(1);
    std::vector<double> values(3000000);
    const Work filter = [&](const Build &build, unsigned) { return build.library.count_nondominated(values, 3); };
    std::generate(values.begin(), values.end(), [&] { return std::generate_canonical<double, 53>(random); });
    compare("nondominated, uniform", 7, "kept", filter);
    values = shell(3, 1000000, 0.01);
    compare("nondominated, near a front", 7, "kept", filter);
    values = shell(3, 1000000);
    compare("nondominated, on a front", 7, "kept", filter);
}

// Returns the peak memory in megabytes.
double whole_command(const Build &build, const std::string &folder, const std::string &evaluations, unsigned seed)
{
    const pid_t child = fork();
    if (child == 0 && std::freopen("/dev/null", "w", stderr)) {
        execl(build.binary.c_str(), "hpcmopso", "run", "dtlz2", "--evals", evaluations.c_str(), "--seed",
              std::to_string(seed).c_str(), "--out", folder.c_str(), nullptr);
        _exit(EXIT_FAILURE);
    }
    int status;
    rusage usage;
    if (wait4(child, &status, 0, &usage) != child || status != 0) {
        std::fprintf(stderr, "%s failed\n", build.binary.c_str());
        std::exit(EXIT_FAILURE);
    }
    return usage.ru_maxrss / 1024;
}

void commands()
{
    const auto scratch = std::filesystem::temp_directory_path() / ("hpcmopso-bench-" + std::to_string(getpid()));

    // Otherwise a run that flushes its checkpoint would wait for the files of the run before.
    const auto tidy = [&] {
        std::filesystem::remove_all(scratch);
        sync();
    };
    tidy();
    for (const auto &entry : std::vector<std::pair<std::string, unsigned>>{{"60000", 21}, {"1000000", 5}}) {
        const Work run = [&](const Build &build, unsigned seed) {
            return whole_command(build, scratch, entry.first, seed);
        };
        compare("run dtlz2 --evals " + entry.first, entry.second, "MB", run, tidy);
    }
}

} // namespace

int main(int argc, char **argv)
{
    const std::map<std::string, void (*)()> groups = {
        {"searches", searches}, {"fronts", fronts}, {"commands", commands}, {"surrogate", surrogate}};
    if (argc < 4 || !std::all_of(argv + 3, argv + argc, [&](const char *name) { return groups.count(name); })) {
        std::fputs("usage: versus_build THIS OTHER GROUP..., of searches, fronts, commands and surrogate\n", stderr);
        return EXIT_FAILURE;
    }
    builds = {open_build(argv[1]), open_build(argv[2])};
    std::printf("%-34s %9s %9s %9s\n", "work", "this ms", "other ms", "as fast");
    std::for_each(argv + 3, argv + argc, [&](const char *name) { groups.at(name)(); });
}
