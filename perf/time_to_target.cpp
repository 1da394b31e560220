// What the default search needs to reach the hypervolume of each pagmo algorithm's finished run.
// Usage: time_to_target [SEEDS]
#include <cmath>

#include "pagmo_peers.hpp"

namespace
{

struct Task {
    Search search;
    double worst; // of each objective on the true front
};

// The least budget that is enough, to within a fiftieth. A longer run begins as a shorter one, so volume only grows.
double least_budget(const Library &library, Search search, unsigned seed, const std::vector<double> &reference,
                    double target)
{
    const auto is_enough = [&](int64_t budget) {
        std::vector<double> front;
        search.evaluations = budget;
        library.run(search, seed, &front);
        const double volume = library.hypervolume(front, reference);
        return volume >= target && volume > 0;
    };
    const int64_t most = search.evaluations;
    int64_t too_few = 0, enough = 20;
    while (!is_enough(enough)) {
        if (enough == most) {
            return INFINITY;
        }
        too_few = enough;
        enough = std::min(most, 2 * enough);
    }
    while (enough - too_few > 1 + enough / 50) {
        const int64_t middle = (too_few + enough) / 2;
        (is_enough(middle) ? enough : too_few) = middle;
    }
    return enough;
}

void compare(const Library &library, const Task &task, const std::string &peer, unsigned seeds)
{
    const std::vector<double> reference(task.search.objectives, 1.1 * task.worst);
    std::vector<double> theirs, volumes, budgets, ours;
    for (unsigned seed = 1; seed <= seeds; seed++) {
        std::vector<double> front;
        theirs.push_back(milliseconds([&] { front = run_peer(peer, task.search, seed); }));
        volumes.push_back(library.hypervolume(front, reference));
        budgets.push_back(least_budget(library, task.search, seed, reference, volumes.back()));
        Search shortened = task.search;
        shortened.evaluations = std::min<double>(budgets.back(), shortened.evaluations);
        const double ms = milliseconds([&] { library.run(shortened, seed); });
        ours.push_back(std::isinf(budgets.back()) ? INFINITY : ms);
    }
    std::printf("%-7s %10zu %-8s %11.4f %9.0f %11.0f %9.1f\n", task.search.problem.c_str(), task.search.objectives,
                peer.c_str(), median(volumes), median(theirs), median(budgets), median(ours));
}

} // namespace

int main(int argc, char **argv)
{
    const unsigned seeds = argc > 1 ? std::max(1, std::atoi(argv[1])) : 11;
    const Library library;
    const Task tasks[] = {
        {{"dtlz1", HPCMOPSO_PRESET_DEFAULT, 3, 7}, 0.5},
        {{"dtlz2", HPCMOPSO_PRESET_DEFAULT, 3, 12}, 1},
        {{"dtlz2", HPCMOPSO_PRESET_DEFAULT, 5, 14}, 1},
    };
    std::printf("medians of %u seeds; a peer makes 60,000 evaluations; inf means not reached in as many\n", seeds);
    std::printf("problem objectives peer      its volume    its ms   our evals    our ms\n");
    for (const Task &task : tasks) {
        for (const std::string &peer : peers) {
            compare(library, task, peer, seeds);
        }
    }
}
