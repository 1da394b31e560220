"""Workers, executors and clusters, and life inside a host process. Clusters listen on loopback only."""
import os
import random
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import hpcmopso as mo
import numpy as np
import pytest
from support import S, assert_same, call, is_alive, lines_of, python, schaffer, script, wait_for


def dawdle(x):
    time.sleep(random.SystemRandom().random() / 500)
    return schaffer(x)


def serial(evals=200):
    return mo.minimize(schaffer, S, n_obj=2, evals=evals, seed=42)


@pytest.mark.parametrize("workers", [1, 2, 8])
def test_workers_and_delays_change_nothing(workers):
    assert_same(mo.minimize(lambda x: dawdle(x), S, n_obj=2, evals=200, seed=42, workers=workers), serial())


def test_a_vectorised_function_is_split_among_workers():
    r = mo.minimize(
        lambda X: np.array([schaffer(x) for x in X]), S, n_obj=2, evals=200, seed=42, workers=3, vectorized=True
    )
    assert_same(r, serial())


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_any_executor_will_do(kind):
    with kind(3) as executor:
        assert_same(mo.minimize(dawdle, S, n_obj=2, evals=200, seed=42, executor=executor), serial())
        r = mo.minimize(dawdle, S, n_obj=2, evals=200, executor=executor, asynchronous=True)
    assert sorted(r.history.ids) == list(range(200)) and len(r) == mo.nondominated(r.history.F).sum()


def test_asynchronous_runs_fill_more_workers_than_particles():
    together = threading.Barrier(12, timeout=30)
    with ThreadPoolExecutor(12) as executor:
        r = mo.minimize(
            lambda x: (together.wait(), schaffer(x))[1],
            S,
            n_obj=2,
            evals=60,
            swarm_size=5,
            executor=executor,
            asynchronous=True,
        )
    assert r.evaluations == 60


def test_after_an_error_the_evaluations_in_flight_are_kept():
    together = threading.Barrier(4, timeout=30)

    def fun(x):
        if together.wait() == 0:
            raise KeyError("one of four")
        time.sleep(0.05)
        return schaffer(x)

    with ThreadPoolExecutor(4) as executor, pytest.raises(KeyError) as caught:
        mo.minimize(fun, S, n_obj=2, evals=4, executor=executor)
    assert caught.value.partial_result.evaluations == 3


def test_a_dask_cluster_loses_nothing_when_a_worker_is_killed():
    done = python(
        """
        import os, sys, time
        import distributed

        def fun(x):
            assert "hpcmopso" not in sys.modules
            time.sleep(0.01)
            return x[0] ** 2, (x[0] - 2) ** 2

        if __name__ == "__main__":
            import hpcmopso as mo
            # Even with the dashboard off, Dask serves HTTP, and by default on every interface.
            loopback = {"host": "127.0.0.1", "scheduler_kwargs": {"dashboard": False}}
            loopback.update(dashboard_address="127.0.0.1:0", worker_dashboard_address="127.0.0.1:0")
            with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster:
                with distributed.Client(cluster) as client:
                    victims = [min(client.run(os.getpid).values())]

                    def strike(state):
                        if state.evaluations >= 60 and victims:
                            os.kill(victims.pop(), 9)

                    r = mo.minimize(fun, [(-10, 10)], n_obj=2, evals=200, seed=42, executor=client, callback=strike)
                    other = mo.minimize(fun, [(-10, 10)], n_obj=2, evals=50, executor=client, asynchronous=True)
            print(r.X.tobytes().hex(), len(victims), r.evaluations, r.failures, other.evaluations)"""
    )
    assert done.stdout.split() == [serial().X.tobytes().hex(), "0", "200", "0", "50"]


def test_an_mpi_pool():
    program = script(
        """
        def fun(x):
            return x[0] ** 2, (x[0] - 2) ** 2

        if __name__ == "__main__":
            import hpcmopso as mo
            from mpi4py.futures import MPIPoolExecutor
            with MPIPoolExecutor() as executor:
                r = mo.minimize(fun, [(-10, 10)], n_obj=2, evals=200, seed=42, executor=executor)
                print(r.X.tobytes().hex())"""
    )
    # Open MPI listens on every interface, so it runs in a network namespace that has only loopback.
    done = call(
        "unshare",
        "-rn",
        "sh",
        "-c",
        'ip link set lo up && exec "$@"',
        "sh",
        "mpiexec",
        "--allow-run-as-root",
        "--oversubscribe",
        "--mca",
        "pml",
        "ob1",
        "--mca",
        "btl",
        "self,vader",
        "-n",
        3,
        sys.executable,
        "-m",
        "mpi4py.futures",
        program,
    )
    assert done.stdout.strip() == serial().X.tobytes().hex()


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_pool_over_seeds_works_after_the_parent_has_used_the_library(method):
    done = python(
        f"""
        import multiprocessing, hpcmopso as mo

        def solve(seed):
            for _ in range(30):
                r = mo.minimize("dtlz2", evals=3000, seed=seed, workers=2)
            return r

        if __name__ == "__main__":
            expected = [solve(seed).F.tolist() for seed in range(4)]
            with multiprocessing.get_context("{method}").Pool(2) as pool:
                print([r.F.tolist() for r in pool.map(solve, range(4))] == expected)""",
        timeout=120,
    )
    assert done.stdout == "True\n"


def test_an_object_from_before_a_fork_raises_a_clear_error():
    done = python(
        """
        import os, hpcmopso as mo
        optimizer = mo.Optimizer([(0, 1)], n_obj=2)
        if os.fork() == 0:
            mo.Optimizer([(0, 1)], n_obj=2).ask()
            for use in (optimizer.ask, optimizer.result):
                try:
                    use()
                except RuntimeError as error:
                    print(error)
        else:
            os.wait()
            print(len(optimizer.ask()))""",
        timeout=60,
    )
    assert done.stdout.count("before the process was forked") == 2 and done.stdout.endswith("20\n")


@pytest.mark.parametrize(
    "arguments", ['"dtlz1", callback=None', "fun, [(0, 1)], n_obj=2", "fun, [(0, 1)], n_obj=2, workers=2"]
)
def test_ctrl_c_leaves_a_partial_result_and_no_workers(arguments):
    program = script(
        f"""
        import os, threading, time, hpcmopso as mo
        calls = 0

        def note():
            with open("pids", "a") as log:
                log.write(f"{{os.getpid()}}\\n")

        def fun(x):
            global calls
            calls += 1
            if calls > 4:
                note()
                time.sleep(600)
            return x[0], -x[0]

        mo.info()
        if "dtlz1" in {arguments!r}:
            threading.Timer(0.5, note).start()
        try:
            mo.minimize({arguments}, evals=10**12)
        except KeyboardInterrupt as error:
            print(error.partial_result.stop_reason, len(error.partial_result) > 0)"""
    )
    with subprocess.Popen(
        [sys.executable, program],
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        wait_for(lambda: len(lines_of("pids")) >= 1 + ("workers" in arguments))
        os.killpg(process.pid, signal.SIGINT)
        assert process.communicate(timeout=30)[0] == "interrupted True\n"
    assert not any(map(is_alive, lines_of("pids")))


def test_native_work_releases_the_gil():
    # With switching all but off, the main thread can only run again before the call ends if the call lets go of the
    # lock.
    done = python(
        """
        import sys, threading, numpy as np, hpcmopso as mo
        F, archive, done = np.random.default_rng(1).dirichlet(np.ones(6), 100_000), mo.Archive(6), []
        sys.setswitchinterval(1000)
        threading.Thread(target=lambda: done.append(archive.add(F))).start()
        print(done)"""
    )
    assert done.stdout == "[]\n"


def test_it_is_silent_and_fits_in_two_gigabytes_of_address_space():
    program = script("import hpcmopso as mo\nassert len(mo.minimize('dtlz2', evals=60_000)) > 1000")
    done = call("sh", "-c", 'ulimit -v 2000000 && exec "$0" "$1"', sys.executable, program)
    assert done.stdout + done.stderr == ""
