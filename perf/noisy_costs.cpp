// What the default search costs under noise, beside a plain run of the same function, and how that grows.
#include <random>

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench_support.hpp"

namespace
{

constexpr size_t generation = 20;

struct Case {
    const char *problem;
    size_t objectives, variables;
    double noise;
};

struct Cost {
    double search_ms = 0, result_ms = 0;
};

// The time in the library, without the function and its noise.
Cost run(const Case &noisy_case, int64_t evaluations, bool noisy, uint64_t seed)
{
    const auto [name, objectives, variables, noise] = noisy_case;
    hpcmopso_problem *problem;
    hpcmopso_options *options;
    hpcmopso_optimizer *optimizer;
    hpcmopso_result *result;
    check(hpcmopso_problem_create_builtin(name, objectives, variables, &problem));
    check(hpcmopso_options_create(&options));
    check(hpcmopso_options_set_evaluations(options, evaluations));
    check(hpcmopso_options_set_seed(options, seed));
    check(hpcmopso_options_set(options, "noisy", noisy ? "true" : "false"));
    check(hpcmopso_optimizer_create(problem, options, &optimizer));

    std::mt19937_64 random(seed);
    std::normal_distribution<double> normal;
    std::vector<int64_t> ids(generation);
    std::vector<double> x(generation * variables), f(generation * objectives);
    Cost cost;
    for (int64_t done = 0; done < evaluations; done += generation) {
        size_t count;
        cost.search_ms +=
            milliseconds([&] { check(hpcmopso_ask(optimizer, generation, ids.data(), x.data(), x.size(), &count)); });
        check(hpcmopso_problem_evaluate(problem, x.data(), x.size(), f.data(), f.size()));
        for (double &value : f) {
            value += noise * normal(random);
        }
        cost.search_ms +=
            milliseconds([&] { check(hpcmopso_tell(optimizer, count, ids.data(), f.data(), f.size(), nullptr, 0)); });
    }
    cost.result_ms = milliseconds([&] { check(hpcmopso_result_create(optimizer, &result)); });
    check(hpcmopso_result_destroy(result));
    check(hpcmopso_optimizer_destroy(optimizer));
    check(hpcmopso_options_destroy(options));
    check(hpcmopso_problem_destroy(problem));
    return cost;
}

void print_row(const Case &noisy_case, int64_t evaluations)
{
    std::vector<double> plain, noisy, result;
    for (uint64_t seed = 1; seed <= (evaluations > 100000 ? 1 : 7); seed++) {
        const Cost with = run(noisy_case, evaluations, true, seed), without = run(noisy_case, evaluations, false, seed);
        noisy.push_back(1000 * (with.search_ms + with.result_ms) / evaluations);
        plain.push_back(1000 * (without.search_ms + without.result_ms) / evaluations);
        result.push_back(with.result_ms);
    }
    rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    std::printf("| %s, %zu variables | %g | %ld | %.2f | %.2f | %.0f | %ld |\n", noisy_case.problem,
                noisy_case.variables, noisy_case.noise, static_cast<long>(evaluations), median(plain), median(noisy),
                median(result), usage.ru_maxrss / 1024);
}

// Each row has a process of its own, and so its own peak of memory.
void print_apart(const Case &noisy_case, int64_t evaluations)
{
    std::fflush(stdout);
    if (fork() == 0) {
        print_row(noisy_case, evaluations);
        std::exit(EXIT_SUCCESS);
    }
    int status;
    if (wait(&status) < 0 || status != 0) {
        std::exit(EXIT_FAILURE);
    }
}

} // namespace

int main()
{
    std::puts(
        "| Problem | Noise | Evaluations | Plain, µs each | Noisy, µs each | Of that, ms for the result | Peak MB |");
    std::puts("|---|---|---|---|---|---|---|");
    const Case usual{"dtlz2", 3, 12, 0.1};
    for (const Case &noisy_case :
         {Case{"zdt1", 2, 30, 0.1}, Case{"dtlz2", 3, 12, 0}, Case{"dtlz2", 3, 12, 0.003}, usual}) {
        print_apart(noisy_case, 60000);
    }
    print_apart(usual, 250000);
    print_apart(usual, 1000000);
}
