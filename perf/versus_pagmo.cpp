// Whole searches by the published library and by pagmo, interleaved. Usage: versus_pagmo [ROUNDS]
// Times are taken in this one process. Before that, each search runs in fresh child processes, which gives its peak
// memory and its time from cold, with the runtime's start and the first touch of every page.
#include <functional>
#include <map>
#include <string>

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <pagmo/algorithms/moead.hpp>
#include <pagmo/algorithms/nsga2.hpp>
#include <pagmo/algorithms/nspso.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problems/dtlz.hpp>
#include <pagmo/utils/multi_objective.hpp>

#include "bench_support.hpp"

namespace
{

constexpr int budget = 60000;

struct Contender {
    std::string name;
    std::function<size_t(unsigned seed)> run;
    std::vector<double> ms = {}, rows = {}, cold_ms = {}, megabytes = {};
};

template <typename Algorithm> size_t evolve(const Algorithm &algorithm, unsigned number, unsigned size, unsigned seed)
{
    const auto population =
        algorithm.evolve(pagmo::population(pagmo::dtlz(number, number == 1 ? 7 : 12, 3), size, seed));
    return std::get<0>(pagmo::fast_non_dominated_sorting(population.get_f()))[0].size();
}

// pagmo's defaults throughout. MOEA/D's grid of weights needs 105 individuals for three objectives.
void add_peers(std::vector<Contender> &all, unsigned number)
{
    const std::string on = " dtlz" + std::to_string(number);
    all.push_back({"NSPSO" + on, [=](unsigned seed) {
                       pagmo::nspso a(budget / 100 - 1);
                       a.set_seed(seed);
                       return evolve(a, number, 100, seed);
                   }});
    all.push_back({"NSGA-II" + on, [=](unsigned seed) {
                       pagmo::nsga2 a(budget / 100 - 1);
                       a.set_seed(seed);
                       return evolve(a, number, 100, seed);
                   }});
    all.push_back({"MOEA/D" + on, [=](unsigned seed) {
                       pagmo::moead a(budget / 105 - 1);
                       a.set_seed(seed);
                       return evolve(a, number, 105, seed);
                   }});
}

Contender ours(const char *label, const char *problem, hpcmopso_preset preset,
               hpcmopso_guide guide = HPCMOPSO_GUIDE_PROB, int evaluations = budget)
{
    return {label, [=](unsigned seed) { return search(problem, preset, guide, evaluations, seed); }};
}

double evaluation_alone(const char *name, size_t variables)
{
    hpcmopso_problem *problem;
    std::vector<double> x(100 * variables, 0.3), f(100 * 3), ms;
    check(hpcmopso_problem_create_builtin(name, 0, 0, &problem));
    while (ms.size() < 21) {
        ms.push_back(milliseconds([&] {
            for (int done = 0; done < budget; done += 100) {
                check(hpcmopso_problem_evaluate(problem, x.data(), x.size(), f.data(), f.size()));
            }
        }));
    }
    check(hpcmopso_problem_destroy(problem));
    return median(ms);
}

void measure_cold(Contender &contender, unsigned seed)
{
    int channel[2], status;
    double answer = 0;
    rusage usage;
    if (pipe(channel) != 0) {
        std::exit(EXIT_FAILURE);
    }
    if (fork() == 0) {
        answer = milliseconds([&] { contender.run(seed); });
        _exit(write(channel[1], &answer, sizeof answer) != sizeof answer);
    }
    close(channel[1]);
    if (read(channel[0], &answer, sizeof answer) != sizeof answer || wait4(-1, &status, 0, &usage) < 0) {
        std::fprintf(stderr, "%s failed\n", contender.name.c_str());
        std::exit(EXIT_FAILURE);
    }
    close(channel[0]);
    contender.cold_ms.push_back(answer);
    contender.megabytes.push_back(static_cast<double>(usage.ru_maxrss) / 1024);
}

} // namespace

int main(int argc, char **argv)
{
    const unsigned rounds = argc > 1 ? std::max(1, std::atoi(argv[1])) : 21;
    std::vector<Contender> all = {
        ours("paper dtlz1", "dtlz1", HPCMOPSO_PRESET_PAPER),
        ours("paper dtlz2", "dtlz2", HPCMOPSO_PRESET_PAPER),
        ours("default dtlz2", "dtlz2", HPCMOPSO_PRESET_DEFAULT),
        ours("paper dtlz2 ROUNDS", "dtlz2", HPCMOPSO_PRESET_PAPER, HPCMOPSO_GUIDE_ROUNDS),
        ours("paper dtlz2 x10", "dtlz2", HPCMOPSO_PRESET_PAPER, HPCMOPSO_GUIDE_PROB, 10 * budget),
    };
    add_peers(all, 1);
    add_peers(all, 2);
    for (unsigned seed = 1; seed <= 5; seed++) {
        for (Contender &contender : all) {
            measure_cold(contender, seed);
        }
    }
    for (unsigned seed = 1; seed <= rounds; seed++) {
        for (Contender &contender : all) {
            contender.ms.push_back(
                milliseconds([&] { contender.rows.push_back(static_cast<double>(contender.run(seed))); }));
        }
    }

    std::map<std::string, double> ms;
    std::printf("%d evaluations, 3 objectives, one thread, %s, medians of %u seeds\n", budget, hpcmopso_simd(), rounds);
    std::printf("%-20s %9s %9s %9s %9s\n", "search", "ms", "front", "cold ms", "peak MB");
    for (const Contender &contender : all) {
        ms[contender.name] = median(contender.ms);
        std::printf("%-20s %9.1f %9.0f %9.1f %9.1f\n", contender.name.c_str(), ms[contender.name],
                    median(contender.rows), median(contender.cold_ms), median(contender.megabytes));
    }
    std::puts("");
    for (const std::string name : {"paper dtlz1", "paper dtlz2", "default dtlz2"}) {
        const std::string on = name.substr(name.find(' '));
        std::printf("%-14s is %5.1f times as fast as NSPSO, %5.1f as NSGA-II, %5.1f as MOEA/D\n", name.c_str(),
                    ms["NSPSO" + on] / ms[name], ms["NSGA-II" + on] / ms[name], ms["MOEA/D" + on] / ms[name]);
    }
    std::printf("evaluating DTLZ1 alone takes %.1f ms, and DTLZ2 %.1f ms\n", evaluation_alone("dtlz1", 7),
                evaluation_alone("dtlz2", 12));
    std::printf("ROUNDS takes %.2f times as long as PROB\n", ms["paper dtlz2 ROUNDS"] / ms["paper dtlz2"]);
    std::printf("ten times the evaluations take %.1f times as long\n", ms["paper dtlz2 x10"] / ms["paper dtlz2"]);
}
