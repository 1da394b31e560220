"""Workers that are fresh, that die, that hang, and that come and go. Clusters listen on loopback only."""
import os
import random
import subprocess
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import hpcmopso as mo
import numpy as np
import pytest
from support import is_alive, lines_of, python, wait_for

UNIT = [(0, 1)]
CLUSTER = """
    import os, time, distributed, numpy as np, hpcmopso as mo
    LOOPBACK = {"host": "127.0.0.1", "scheduler_kwargs": {"dashboard": False}, "silence_logs": 60}
    LOOPBACK.update(dashboard_address="127.0.0.1:0", worker_dashboard_address="127.0.0.1:0")
"""


def deadly(x):
    if np.max(x) > 0.95:
        os._exit(1)
    return np.stack([x[..., 0], -x[..., 0]], axis=-1)


def assert_only_the_deadly_failed(r, evals):
    assert r.evaluations == evals and r.failures > 0
    assert np.array_equal(r.history.failed, r.history.X[:, 0] > 0.95)


def test_every_worker_draws_its_own_numbers():
    np.random.seed(1)
    random.seed(1)
    generator, legacy, plain, draw = (
        np.random.default_rng(1),
        np.random.RandomState(1),
        random.Random(1),
        np.random.rand,
    )

    def fun(x):
        time.sleep(0.005)
        return np.random.rand(), random.random(), generator.random(), legacy.rand(), plain.random(), draw()

    assert len(np.unique(mo.minimize(fun, UNIT, n_obj=6, evals=200, workers=4).history.F)) == 6 * 200


def test_workers_are_fresh_where_numpy_has_not_imported_its_random_module():
    """As NumPy 2 leaves it."""
    python(
        """
        import sys, warnings, hpcmopso as mo
        warnings.simplefilter("error", mo.RunWarning)
        sys.modules.pop("numpy.random", None)
        assert mo.minimize(lambda x: (x[0], -x[0]), [(0, 1)], n_obj=2, evals=20, workers=2).evaluations == 20
        """
    )


def test_workers_are_safe_after_openmp_and_need_no_guard_in_the_script():
    done = python(
        """
        import multiprocessing, numpy as np, hpcmopso as mo
        from sklearn.ensemble import HistGradientBoostingRegressor
        multiprocessing.set_start_method("forkserver")
        X = np.random.rand(2000, 2)
        model = HistGradientBoostingRegressor(max_iter=5).fit(X, X.sum(axis=1))
        r = mo.minimize(lambda x: (model.predict([x])[0], -x[0]), [(0, 1)] * 2, n_obj=2, evals=20, workers=2)
        print(r.evaluations)""",
        timeout=120,
        env={**os.environ, "OMP_NUM_THREADS": "2"},
    )
    assert (done.stdout, done.stderr) == ("20\n", "")


def test_workers_see_what_the_script_changed_in_its_own_modules():
    Path("settings.py").write_text("load = 1")
    Path("model.py").write_text(
        "import settings\nscale = 1\nclass Fault(Exception): pass\n"
        "def fun(x): return scale * settings.load\ndef bad(x): raise Fault('mine')"
    )
    done = python(
        """
        import hpcmopso as mo, model, settings
        model.scale, settings.load = 6, 7
        print(mo.minimize(model.fun, [(0, 1)], n_obj=1, evals=4, workers=2).F)
        try:
            mo.minimize(model.bad, [(0, 1)], n_obj=1, workers=2)
        except model.Fault as error:
            print(error)"""
    )
    assert (done.stdout, done.stderr) == ("[[42.]]\nmine\n", "")


def test_an_exception_that_cannot_be_unpickled_still_ends_the_run():
    class Awkward(Exception):
        def __init__(self, first, second):
            super().__init__(first + second)

    def fun(x):
        raise Awkward("no ", "mesh")

    with pytest.raises(RuntimeError, match="Awkward: no mesh"):
        mo.minimize(fun, UNIT, n_obj=2, workers=2)


def test_a_function_that_cannot_be_pickled_is_forked_with_a_warning():
    lock = threading.Lock()
    with pytest.warns(mo.RunWarning, match="lock.*forked"):
        r = mo.minimize(lambda x: deadly(x) + lock.locked(), UNIT, n_obj=2, evals=30, workers=2, x0=[0.99], seed=1)
    assert_only_the_deadly_failed(r, 30)


@pytest.mark.parametrize(
    "more", [{}, {"vectorized": True}, {"asynchronous": True}], ids=["plain", "rows", "asynchronous"]
)
def test_a_point_that_kills_its_worker_fails_alone_and_blocks_no_resume(more):
    for evals in (10, 30):
        mo.minimize(deadly, UNIT, n_obj=2, evals=evals, workers=2, x0=[0.5, 0.99], seed=1, checkpoint="run", **more)
    assert_only_the_deadly_failed(mo.load("run"), 30)


def test_a_process_pool_that_breaks_is_replaced():
    with ProcessPoolExecutor(2) as pool:
        assert_only_the_deadly_failed(
            mo.minimize(deadly, UNIT, n_obj=2, evals=60, executor=pool, x0=[0.99], seed=1), 60
        )


@pytest.mark.parametrize("workers", [None, 2])
def test_an_evaluation_past_its_time_fails_and_its_solver_is_killed(workers):
    def fun(x):
        if x[0] > 0.95:
            subprocess.run(["sh", "-c", "echo $$ >> pids; exec sleep 600"])
        return x[0], -x[0]

    r = mo.minimize(fun, UNIT, n_obj=2, evals=3, workers=workers, timeout=2, x0=[0.1, 0.99, 0.2])
    assert_only_the_deadly_failed(r, 3)
    (solver,) = lines_of("pids")
    wait_for(lambda: not is_alive(solver))


def test_a_point_that_kills_dask_workers_fails_alone():
    done = python(
        CLUSTER
        + """
    def fun(x):
        time.sleep(0.01)
        return os._exit(1) if x[0] > 0.95 else (x[0], -x[0])

    if __name__ == "__main__":
        import dask
        dask.config.set({"distributed.scheduler.allowed-failures": 0})
        with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **LOOPBACK) as cluster:
            with distributed.Client(cluster) as client:
                r = mo.minimize(fun, [(0, 1)], n_obj=2, evals=6, executor=client, x0=[0.1, 0.99, 0.2, 0.3, 0.4, 0.5])
        print(r.evaluations, r.history.X[r.history.failed].tolist())"""
    )
    assert done.stdout == "6 [[0.99]]\n"


def test_dask_is_followed_as_it_grows_and_starts_nothing_past_the_time_limit():
    done = python(
        CLUSTER
        + """
    def slow(x, seconds=0.5):
        began = time.time()
        with open("calls", "a") as log:
            log.write(".")
        time.sleep(seconds)
        return {"f1": np.sin(x).sum(), "began": began, "ended": time.time()}

    bounds = [(0, 1), mo.Integer(0, 9)]
    LOOPBACK.update(processes=False, protocol="tcp://")
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **LOOPBACK) as cluster:
        with distributed.Client(cluster) as client:
            growing = {"swarm_size": 2, "asynchronous": True, "callback": lambda state: cluster.scale(4)}
            r = mo.minimize(lambda x: slow(x, 0.2), bounds, n_obj=1, evals=40, executor=client, **growing)
            began, ended = r.history.extras["began"], r.history.extras["ended"]
            print(max(((began <= moment) & (moment < ended)).sum() for moment in began))
            for executor in (client, client.get_executor()):
                os.remove("calls")
                r = mo.minimize(slow, [(0, 1)], n_obj=1, max_seconds=0.4, executor=executor)
                print(r.evaluations, os.path.getsize("calls"))"""
    )
    assert done.stdout.split() == ["4"] * 5


def test_a_notebook_shows_one_bar_and_a_table_and_its_functions_reach_the_workers():
    from jupyter_client.manager import KernelManager

    manager = KernelManager(ip="127.0.0.1")
    manager.start_kernel()
    client, messages = manager.client(), []
    try:
        client.start_channels()
        client.wait_for_ready(60)
        cell = (
            "import hpcmopso as mo\ndef fun(x): return x[0], -x[0]\n"
            "mo.minimize(fun, [(0, 1)], objective_names=['<b>', 'g'], evals=40, workers=2, progress=True)"
        )
        client.execute_interactive(cell, output_hook=messages.append, timeout=120)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    shown = [message for message in messages if message["msg_type"] not in ("status", "execute_input")]
    kinds = [message["msg_type"] for message in shown]
    assert kinds == ["display_data", *["update_display_data"] * (len(kinds) - 2), "execute_result"]
    bar, table = (message["content"]["data"]["text/html"] for message in shown[-2:])
    assert 'value="40" max="40"' in bar and "<th>&lt;b&gt;</th>" in table and table.count("<tr>") == 11
