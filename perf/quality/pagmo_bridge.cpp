// Lets the Python quality benchmark use pagmo's test problems, and run pagmo's algorithms on a Python function.
#include <algorithm>
#include <string>

#include <pagmo/algorithms/moead.hpp>
#include <pagmo/algorithms/nsga2.hpp>
#include <pagmo/algorithms/nspso.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problems/cec2009.hpp>
#include <pagmo/problems/dtlz.hpp>
#include <pagmo/problems/wfg.hpp>

namespace
{

using Fitness = void (*)(const double *x, double *f);

struct Watched {
    pagmo::problem shape;
    Fitness evaluate;

    pagmo::vector_double fitness(const pagmo::vector_double &x) const
    {
        pagmo::vector_double f(shape.get_nobj());
        evaluate(x.data(), f.data());
        return f;
    }
    std::pair<pagmo::vector_double, pagmo::vector_double> get_bounds() const
    {
        return shape.get_bounds();
    }
    pagmo::vector_double::size_type get_nobj() const
    {
        return shape.get_nobj();
    }
};

} // namespace

// sizes receives the numbers of variables, objectives and constraints.
extern "C" pagmo::problem *create(const char *family, unsigned number, unsigned objectives, size_t *sizes)
{
    const std::string name = family;
    auto *problem = name == "wfg"    ? new pagmo::problem(pagmo::wfg(number, 14, objectives, 4))
                    : name == "dtlz" ? new pagmo::problem(pagmo::dtlz(number, objectives + 9, objectives))
                                     : new pagmo::problem(pagmo::cec2009(number, name == "cf", name == "cf" ? 10 : 30));
    sizes[0] = problem->get_nx();
    sizes[1] = problem->get_nobj();
    sizes[2] = problem->get_nic();
    return problem;
}

extern "C" void bounds(const pagmo::problem *problem, double *lower, double *upper)
{
    std::copy_n(problem->get_lb().begin(), problem->get_nx(), lower);
    std::copy_n(problem->get_ub().begin(), problem->get_nx(), upper);
}

extern "C" void fitness(const pagmo::problem *problem, const double *x, double *values)
{
    std::copy_n(problem->fitness({x, x + problem->get_nx()}).begin(), problem->get_nf(), values);
}

// pagmo's defaults, with about 100 individuals: MOEA/D's grid of weights only allows certain sizes.
extern "C" void solve(const pagmo::problem *problem, const char *algorithm, Fitness evaluate, unsigned evaluations,
                      unsigned seed)
{
    const std::string name = algorithm;
    const unsigned size = name != "moead" || problem->get_nobj() == 2 ? 100 : problem->get_nobj() == 3 ? 105 : 126;
    const auto run = [&](auto solver) {
        solver.set_seed(seed);
        solver.evolve(pagmo::population(Watched{*problem, evaluate}, size, seed));
    };
    name == "moead"   ? run(pagmo::moead(evaluations / size))
    : name == "nspso" ? run(pagmo::nspso(evaluations / size))
                      : run(pagmo::nsga2(evaluations / size));
}
