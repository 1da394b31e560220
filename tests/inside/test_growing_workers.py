"""With psutil, loky replaces a worker that has grown by 300 MB."""
import os
import time

import hpcmopso as mo
import psutil  # noqa: F401


def test_a_worker_that_is_replaced_for_its_size_gets_the_function_again():
    kept = []

    def hungry(x):
        kept.append(b"x" * 350_000_000)
        time.sleep(1.1)
        return {"a": x[0], "b": -x[0], "process": os.getpid()}

    r = mo.minimize(hungry, [(0, 1)], objective_names=["a", "b"], evals=4, workers=2)
    assert (r.evaluations, r.failures) == (4, 0) and len(set(r.extras["process"])) > 2
