"""A problem file on Dask and on other executors."""
import os
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import hpcmopso as mo
import pytest
from chains import HOME, assert_each_ended_once, chain, hold
from support import assert_answers_are_right, assert_same, cli, lines_of, python, script, status, wait_for, worker

STUDY = """
    import concurrent.futures as futures, sys, hpcmopso as mo
    if __name__ == "__main__":
        with getattr(futures, sys.argv[1])(2) as pool:
            mo.minimize("p.toml", executor=pool, evals=4, seed=1, out="run")
"""


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_an_executor_gives_the_front_and_the_folder_of_a_local_run(pool):
    here = mo.minimize(chain(), evals=22, seed=1, out="here")
    Path("ended").unlink()
    with pool(3) as executor:
        assert_same(mo.minimize("p.toml", executor=executor, evals=22, seed=1, out="run"), here)
    assert Path("run/work/21/gust/hpcmopso.alive").exists()
    cli("resume", "run", "--evals", 24)
    assert_each_ended_once(24)


def test_a_lines_worker_gets_one_point_for_each_task():
    with ThreadPoolExecutor(2) as executor:
        mo.minimize(worker(), executor=executor, evals=6, preset="surrogate", asynchronous=True, out="run")
    assert {row["status"] for row in assert_answers_are_right(6)} == {"ok"}


def test_dask_runs_the_tasks_and_may_lose_a_worker():
    chain(f'[ -n "$ON_DASK" ] || exit 1; {hold("1/gust")}', "retries = 0")
    python(
        """
        import os, signal, threading, time, distributed, hpcmopso as mo
        def kill_the_workers(client):
            while not os.path.exists("begun") or "1/gust" not in open("begun").read():
                time.sleep(0.01)
            for pid in client.run(os.getpid).values():
                os.kill(pid, signal.SIGKILL)
            time.sleep(2)
            open("go", "w").close()
        if __name__ == "__main__":
            quiet = {"scheduler_kwargs": {"dashboard": False}, "silence_logs": 60, "env": {"ON_DASK": "1"}}
            loopback = dict(host="127.0.0.1", dashboard_address="127.0.0.1:0", worker_dashboard_address="127.0.0.1:0")
            with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **quiet, **loopback) as cluster:
                with distributed.Client(cluster) as client:
                    threading.Thread(target=kill_the_workers, args=[client]).start()
                    assert mo.minimize("p.toml", executor=client, evals=8, out="run").evaluations == 8
        """
    )
    assert_each_ended_once(8)


@pytest.mark.parametrize("pool", ["ThreadPoolExecutor", "ProcessPoolExecutor"])
@pytest.mark.parametrize("sign", [signal.SIGINT, signal.SIGKILL])
def test_the_same_call_continues_after_ctrl_c_or_a_kill(pool, sign):
    chain(f"trap 'sleep 0.5; echo >> {HOME}/returned; exit' TERM; {hold('1/*')}")
    with subprocess.Popen([sys.executable, script(STUDY), pool], start_new_session=True) as process:
        wait_for(lambda: {"1/cruise", "1/gust"} <= set(lines_of("begun")))
        os.killpg(process.pid, sign)
    wait_for(lambda: status("run")["state"] != "running")
    if sign == signal.SIGINT:
        wait_for(lambda: len(lines_of("returned")) == 2)
    Path("go").touch()
    python(STUDY, pool)
    assert assert_each_ended_once(4) and len(lines_of("begun")) == (10 if sign == signal.SIGINT else 8)


def test_an_executor_that_takes_no_tasks_stops_the_run_at_no_cost():
    executor = ThreadPoolExecutor(2)
    executor.shutdown()
    with pytest.raises(RuntimeError, match="after shutdown") as caught:
        mo.minimize(chain(), executor=executor, out="run")
    assert caught.value.partial_result.evaluations == 0


def test_workers_that_lack_the_program_are_told_what_they_need():
    class Elsewhere(ThreadPoolExecutor):
        def submit(self, function, command):
            return super().submit(function, [f"/elsewhere{command[0]}", *command[1:]])

    with Elsewhere(2) as executor, pytest.raises(OSError, match="No such file.*under those paths"):
        mo.minimize(chain(), executor=executor, out="run")
    assert status("run")["evaluations"] == 0


def test_a_queue_and_an_executor_are_one_too_many():
    with ThreadPoolExecutor(2) as executor, pytest.raises(ValueError, match="takes no executor"):
        mo.minimize(chain(tail='[queue]\nkind = "slurm"'), executor=executor, out="run")
