"""The one-call interface: a loop over ask and tell."""
from __future__ import annotations

import contextlib
import math
import warnings
from typing import Any, Callable

from .._binding.arguments import real, whole
from .._binding.errors import NoResultWarning, RunWarning
from .._binding.paths import PathLike
from .._problems.adapters import adapt
from .._problems.builtin import Builtin
from .._problems.precheck import MayTakeRows
from .._results.result import Result
from .._workers.executors import workers_of
from .optimizer import MOST_WORKERS, Optimizer
from .parallel import TasksInFlight
from .problem_file import is_problem_file, solve_file
from .run import Run, State
from .seeds import takes_seed
from .serial import builtin_step, pointwise_step, vectorized_step

_DEFAULT_EVALS = 10_000
_LONGEST_TIMEOUT = 1e9


def minimize(
    fun: Any,
    bounds: Any = None,
    n_obj: int | None = None,
    *,
    evals: int | None = None,
    vectorized: bool = False,
    workers: int | None = None,
    executor: Any = None,
    callback: Callable[[State], Any] | None = None,
    progress: bool = False,
    max_seconds: float | None = None,
    timeout: float | None = None,
    history: bool | None = None,
    n_var: int | None = None,
    out: PathLike | None = None,
    **options: Any,
) -> Result:
    """Finds the trade-offs between a function's objectives.

    fun: `fun(x)` returns the objectives, or `(f, g)` if there are constraints, or a dict by name whose other entries
        are recorded. `EvaluationFailed` marks a failure, and so does NaN unless a constraint is broken.
        It may also be a built-in problem's name (sized by `n_obj` and `n_var`), a pymoo or pygmo problem, or the
        path of a problem file, which is run as `hpcmopso run` would.
    bounds: as for `Optimizer`. If it is a dict, `fun` gets a dict.
    evals: the exact budget. The default is 10,000, or no limit if `max_seconds` or `stall_evals` is given.
    vectorized: `fun(X)` takes a row for each point, and returns F or `(F, G)`.
    workers: evaluate in this many processes. With `executor`, the number of tasks to keep in flight.
    executor: any `concurrent.futures` executor, or a `distributed.Client`. For a problem file, its machines must
        share the run folder, the solver and this package, under the same paths.
    callback: called with a `State` after each generation. Returning True stops the run.
    progress: show a bar. Outside a notebook that needs tqdm.
    max_seconds: start no evaluation after this long.
    timeout: fail an evaluation that takes more seconds than this. It then runs in a worker process, which is killed.
    history: keep every evaluation in `result.history`. On by default for a function of one point, and with `out`.
    out: a run folder, which `hpcmopso status`, `pick` and `report` read, live or not. The same call continues it.
    noisy: `fun` answers differently each time. F and G are then estimates, with errors. If `fun` has a parameter
        `seed`, it gets a whole number there that differs for each evaluation, or an array of them if it is vectorised.
    options: every keyword of `Optimizer`, such as seed, preset, n_con, constraints, linear, precheck, maximize, x0,
        checkpoint and asynchronous.

    Any exception that ends the run, Ctrl-C included, carries the `Result` so far as `partial_result`.
    """
    seconds = _checked_seconds(max_seconds)
    workers = None if workers is None else whole("workers", workers, 1, MOST_WORKERS)
    if is_problem_file(fun):
        others = dict(bounds=bounds, n_obj=n_obj, n_var=n_var, executor=executor, callback=callback, timeout=timeout)
        given = {**others, "vectorized": vectorized or None, "evals": evals, **options}
        return _judged(solve_file(fun, out, workers, seconds, progress, given))
    if isinstance(fun, (str, Builtin)) and bounds is None:
        fun = bounds = Builtin(fun, n_obj, n_var) if isinstance(fun, str) else fun
        vectorized = True
    elif n_var is not None:
        raise TypeError("n_var only sizes a built-in problem; otherwise bounds has an entry for each variable")
    elif bounds is None and (foreign := adapt(fun)):
        fun, bounds, keywords = foreign
        n_obj, vectorized = keywords.pop("n_obj"), keywords.pop("vectorized", False)
        if keywords.pop("runs_in_parallel", False) and (workers or executor or timeout):
            warnings.warn(
                "the problem has its own elementwise_runner, so no other workers are used", RunWarning, stacklevel=2
            )
            workers = executor = timeout = None
        options = {**keywords, **options}
    if not callable(fun):
        raise TypeError(
            f"fun must be a function, or without bounds a built-in's name or a pymoo or pygmo problem, but is {fun!r}; "
            "wrap a problem that pygmo ships in pygmo.problem(...)"
        )
    if callback is not None and not callable(callback):
        raise TypeError(f"callback must be a function, but is {callback!r}")
    if evals is None and max_seconds is None and options.get("stall_evals") is None:
        evals = _DEFAULT_EVALS
    timeout = _checked_timeout(timeout, executor)
    if vectorized and callable(options.get("precheck")):
        options["precheck"] = MayTakeRows(options["precheck"])

    at_once = workers or (None if executor is None else workers_of(executor, fun).size())
    at_once = None if at_once is None else min(at_once, MOST_WORKERS)
    history = (out is not None or not vectorized) if history is None else history
    is_durable = out is not None or options.get("checkpoint") is not None
    options.update(evals=evals, workers=at_once, out=out, history=history, _max_seconds=seconds)

    with Optimizer(bounds, n_obj, **options) as optimizer:
        run = Run(optimizer, callback, seconds, is_recorded=history or is_durable)
        run.cost.wanted = options.get("preset") is None
        run.passes_seeds = bool(options.get("noisy")) and takes_seed(fun)
        before = optimizer.progress.evaluations if out is None else 0
        try:
            if progress:
                run.show_progress(evals)
            _drive(run, fun, vectorized, workers, executor, timeout, bool(options.get("asynchronous")), is_durable)
            run.report(last=True)
        except BaseException as error:
            reason = "error" if isinstance(error, Exception) else "interrupted"
            with contextlib.suppress(AttributeError, MemoryError):
                setattr(error, "partial_result", run.finish(before, reason))
            with contextlib.suppress(Exception):
                optimizer._close(reason)
            raise
        result = run.finish(before)
        optimizer._warn(stacklevel=3)
        try:
            optimizer._close(result.stop_reason)
        except OSError as error:
            warnings.warn(
                f"the run is safe in its journal, but its tables were not written: {error}", RunWarning, stacklevel=2
            )
    return _judged(result)


def _judged(result: Result) -> Result:
    if not result.feasible and (result.evaluations or result.rejected):
        warnings.warn(result.message, NoResultWarning, stacklevel=3)
    return result


def _checked_seconds(max_seconds: float | None) -> float:
    seconds = math.inf if max_seconds is None else real("max_seconds", max_seconds)
    if not seconds >= 0:
        raise ValueError(f"max_seconds must not be negative, but is {max_seconds}")
    return seconds


def _checked_timeout(timeout: float | None, executor: Any) -> float | None:
    if timeout is None or real("timeout", timeout) > _LONGEST_TIMEOUT:
        return None
    if not timeout > 0:
        raise ValueError(f"timeout must be above 0 seconds, but is {timeout}")
    if executor is not None:
        raise ValueError(
            "timeout cannot stop a task of an executor; use workers=, or limit the time inside the function"
        )
    return float(timeout)


def _drive(
    run: Run,
    fun: Any,
    vectorized: bool,
    workers: int | None,
    executor: Any,
    timeout: float | None,
    asynchronous: bool,
    is_durable: bool,
) -> None:
    count = workers or 1
    if executor is not None:
        TasksInFlight(run, workers_of(executor, fun), workers, vectorized, asynchronous).run()
    elif run.problem.builtin and not run.keeps_points:
        run.drive(builtin_step(run, count))
    elif count > 1 or timeout is not None:
        # joblib is slow to import, and most runs do without it.
        from .._workers.pool import worker_pool

        with worker_pool(fun, count, timeout, vectorized) as pool:
            TasksInFlight(run, pool, count, vectorized, asynchronous).run()
    elif vectorized:
        run.drive(vectorized_step(run, fun))
    else:
        run.drive(pointwise_step(run, fun, durable=is_durable))
