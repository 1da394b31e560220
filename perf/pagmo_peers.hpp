// pagmo's algorithms on the DTLZ problems: 100 individuals, low-discrepancy weights, and otherwise its defaults.
#pragma once

#include <pagmo/algorithms/moead.hpp>
#include <pagmo/algorithms/nsga2.hpp>
#include <pagmo/algorithms/nspso.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problems/dtlz.hpp>
#include <pagmo/utils/multi_objective.hpp>

#include "bench_support.hpp"

inline const std::vector<std::string> peers = {"NSPSO", "NSGA-II", "MOEA/D"};

// The objectives of the last population's non-dominated individuals, row by row.
inline std::vector<double> run_peer(const std::string &peer, const Search &search, unsigned seed)
{
    constexpr unsigned size = 100;
    const unsigned generations = search.evaluations / size - 1;
    const pagmo::dtlz problem(search.problem.back() - '0', search.variables, search.objectives);
    const auto evolve = [&](auto algorithm) {
        algorithm.set_seed(seed);
        return algorithm.evolve(pagmo::population(problem, size, seed)).get_f();
    };
    const auto last = peer == "NSPSO"     ? evolve(pagmo::nspso(generations))
                      : peer == "NSGA-II" ? evolve(pagmo::nsga2(generations))
                                          : evolve(pagmo::moead(generations, "low discrepancy"));
    const auto fronts = std::get<0>(pagmo::fast_non_dominated_sorting(last));
    std::vector<double> front;
    for (size_t row : fronts[0]) {
        front.insert(front.end(), last[row].begin(), last[row].end());
    }
    return front;
}
