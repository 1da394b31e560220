"""Problems of pymoo and pygmo. Neither is in Debian, so stand-ins keep to what pymoo 0.6 and pygmo 2.19 do."""
import sys
import types
from multiprocessing.pool import ThreadPool

import hpcmopso as mo
import numpy as np
import pytest
from support import schaffer


class LoopedElementwiseEvaluation:
    def __call__(self, f, X):
        return list(map(f, X))


class Pymoo:
    """`out` starts with a key for each value that is asked for, and no other."""

    n_obj, n_ieq_constr, n_eq_constr, xl, xu, vtype = 2, 0, 0, None, None, None
    elementwise, elementwise_runner = False, LoopedElementwiseEvaluation()

    def __init__(self, compute, **attributes):
        vars(self).update(attributes, compute=compute)

    def evaluate(self, X, *args, return_values_of=None, return_as_dictionary=False, **kwargs):
        out = dict.fromkeys(return_values_of or ["F"])
        if self.elementwise:
            out["F"] = self.elementwise_runner(lambda x: self.compute(x, out), X)
        else:
            out["F"] = self.compute(X, out)
        out = {name: np.empty((len(X), 0)) if table is None else np.array(table, float) for name, table in out.items()}
        return out if return_as_dictionary else out["F"]


class Real:
    bounds = (-10, 10)


@pytest.mark.parametrize("elementwise", [False, True])
def test_bits_are_a_mask_and_need_no_bounds(elementwise):
    values = np.array([1, 2, 4, 8])

    def one(x, out):
        return values[x].sum(), values[~x].sum()

    def batch(X, out):
        return [one(x, out) for x in X]

    r = mo.minimize(Pymoo(one if elementwise else batch, n_var=4, vtype=bool, elementwise=elementwise))
    assert sorted(r.F[:, 0]) == list(range(16)) and np.array_equal(r.X @ values, r.F[:, 0]) and r.X.dtype == bool


def test_a_wrapper_finds_every_table_and_named_variables_come_as_an_array():
    def compute(X, out):
        assert list(out) == ["F", "G", "H"] and X.dtype == object and X.shape == (20,)
        return [schaffer([x["x"]]) for x in X]

    assert len(mo.minimize(Pymoo(compute, n_var=1, vars={"x": Real()}), evals=100)) > 5


def test_an_elementwise_runner_gets_whole_batches():
    sizes = []
    with ThreadPool(2) as pool:
        problem = Pymoo(lambda x, out: schaffer(x), n_var=1, xl=-10, xu=10, elementwise=True)
        problem.elementwise_runner = lambda f, X: sizes.append(len(X)) or pool.map(f, X)
        mo.minimize(problem, evals=40)
        with pytest.warns(mo.RunWarning, match="elementwise_runner"):
            mo.minimize(problem, evals=40, workers=2)
    assert sizes == [20] * 4


class PygmoProblem:
    def __init__(self, inner):
        self.has_batch_fitness = lambda: inner.batched
        self.calls = inner.calls

    def get_bounds(self):
        return np.array([-10.0, 0]), np.array([10.0, 1])

    def get_nobj(self):
        return 2

    def fitness(self, x):
        self.calls.append("one")
        return np.array(schaffer(x))

    def batch_fitness(self, flat):
        self.calls.append("batch")
        return np.ravel([schaffer(x) for x in np.reshape(flat, (len(flat) // 2, 2))])


@pytest.mark.parametrize("batched, calls", [(False, ["one"] * 40), (True, ["batch"] * 2)])
def test_a_problem_that_pygmo_ships_is_wrapped(monkeypatch, batched, calls):
    zdt = type("zdt", (), {"__module__": "pygmo.core", "batched": batched, "calls": []})()
    with pytest.raises(TypeError, match=r"pygmo\.problem\("):
        mo.minimize(zdt)
    monkeypatch.setitem(sys.modules, "pygmo", types.SimpleNamespace(problem=PygmoProblem))
    r = mo.minimize(zdt, evals=40)
    assert zdt.calls == calls and r.F.tolist() == [list(schaffer(x)) for x in r.X]
