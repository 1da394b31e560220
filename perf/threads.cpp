// How much faster hpcmopso_run is with a thread for each core, on an objective that takes 1 ms of CPU time.
#include <ctime>
#include <thread>

#include "bench_support.hpp"

namespace
{

double thread_seconds()
{
    timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

int slow_zdt1(void *problem, size_t count, const double *x, double *f, double *)
{
    for (const double end = thread_seconds() + 1e-3 * static_cast<double>(count); thread_seconds() < end;) {
    }
    return hpcmopso_problem_evaluate(static_cast<hpcmopso_problem *>(problem), x, 30 * count, f, 2 * count);
}

double run(size_t workers)
{
    hpcmopso_problem *problem;
    hpcmopso_optimizer *optimizer;
    check(hpcmopso_problem_create_builtin("zdt1", 0, 0, &problem));
    check(hpcmopso_optimizer_create(problem, nullptr, &optimizer));
    check(hpcmopso_optimizer_set_limits(optimizer, 1000, 0));
    check(hpcmopso_optimizer_set_workers(optimizer, workers));
    const double ms = milliseconds([&] { check(hpcmopso_run(optimizer, slow_zdt1, problem)); });
    check(hpcmopso_optimizer_destroy(optimizer));
    check(hpcmopso_problem_destroy(problem));
    return ms;
}

} // namespace

int main()
{
    const size_t cores = std::thread::hardware_concurrency();
    std::vector<double> ratios;
    while (ratios.size() < 5) {
        ratios.push_back(run(1) / run(cores));
    }
    std::printf("%zu threads on a 1 ms objective are %.2f times as fast as one\n", cores, median(ratios));
}
