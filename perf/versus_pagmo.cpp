// Whole searches by the published library and by pagmo, interleaved. Usage: versus_pagmo [ROUNDS]
// Times are taken in this one process. Before that, each search runs in fresh child processes, which gives its peak
// memory and its time from cold, with the runtime's start and the first touch of every page.
#include <functional>
#include <map>

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "pagmo_peers.hpp"

namespace
{

constexpr int budget = 60000;

struct Contender {
    std::function<size_t(unsigned seed)> run;
    std::vector<double> ms = {}, rows = {}, cold_ms = {}, megabytes = {};
};

const std::vector<std::pair<std::string, Search>> searches = {
    {"paper", {"dtlz1", HPCMOPSO_PRESET_PAPER, 3, 7}},
    {"paper", {"dtlz2", HPCMOPSO_PRESET_PAPER, 3, 12}},
    {"default", {"dtlz2", HPCMOPSO_PRESET_DEFAULT, 3, 12}},
    {"default", {"dtlz2", HPCMOPSO_PRESET_DEFAULT, 5, 14}},
    {"default", {"dtlz2", HPCMOPSO_PRESET_DEFAULT, 10, 19}},
    {"default", {"dtlz2", HPCMOPSO_PRESET_DEFAULT, 3, 1000}},
    {"paper ROUNDS", {"dtlz2", HPCMOPSO_PRESET_PAPER, 3, 12, budget, HPCMOPSO_GUIDE_ROUNDS}},
    {"paper x10", {"dtlz2", HPCMOPSO_PRESET_PAPER, 3, 12, 10 * budget}},
};

// The problem, with its numbers of objectives and variables, and who searches it.
std::string label(const Search &search, const std::string &who)
{
    return search.problem + " " + std::to_string(search.objectives) + "x" + std::to_string(search.variables) + " " +
           who;
}

std::map<std::string, Contender> contenders(const Library &library)
{
    std::map<std::string, Contender> all;
    for (const auto &entry : searches) {
        const Search &search = entry.second;
        all[label(search, entry.first)] = {[&](unsigned seed) { return library.run(search, seed); }};
        for (const std::string &peer : peers) {
            const auto run = [&](unsigned seed) { return run_peer(peer, search, seed).size() / search.objectives; };
            all.try_emplace(label(search, peer), Contender{run});
        }
    }
    return all;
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
        std::fputs("a search failed\n", stderr);
        std::exit(EXIT_FAILURE);
    }
    close(channel[0]);
    contender.cold_ms.push_back(answer);
    contender.megabytes.push_back(static_cast<double>(usage.ru_maxrss) / 1024);
}

} // namespace

int main(int argc, char **argv)
{
    const unsigned rounds = argc > 1 ? std::max(1, std::atoi(argv[1])) : 11;
    const Library library;
    auto all = contenders(library);
    for (unsigned seed = 1; seed <= std::min(rounds, 3u); seed++) {
        for (auto &entry : all) {
            measure_cold(entry.second, seed);
        }
    }
    for (unsigned seed = 1; seed <= rounds; seed++) {
        for (auto &entry : all) {
            Contender &contender = entry.second;
            contender.ms.push_back(milliseconds([&] { contender.rows.push_back(contender.run(seed)); }));
        }
    }

    std::printf("%d evaluations, one thread, %s, medians of %u seeds\n", budget, hpcmopso_simd(), rounds);
    std::printf("%-26s %9s %9s %9s %9s\n", "objectives x variables", "ms", "front", "cold ms", "peak MB");
    for (const auto &[name, contender] : all) {
        std::printf("%-26s %9.1f %9.0f %9.1f %9.1f\n", name.c_str(), median(contender.ms), median(contender.rows),
                    median(contender.cold_ms), median(contender.megabytes));
    }
    std::printf("\n%-26s %9s %9s %9s\n", "times as fast as", peers[0].c_str(), peers[1].c_str(), peers[2].c_str());
    for (const auto &[who, search] : searches) {
        if (search.evaluations != budget) {
            continue;
        }
        std::printf("%-26s", label(search, who).c_str());
        for (const std::string &peer : peers) {
            std::printf(" %9.1f", median(all[label(search, peer)].ms) / median(all[label(search, who)].ms));
        }
        std::puts("");
    }
    std::printf("evaluating DTLZ1 alone takes %.1f ms, and DTLZ2 %.1f ms\n", evaluation_alone("dtlz1", 7),
                evaluation_alone("dtlz2", 12));
}
