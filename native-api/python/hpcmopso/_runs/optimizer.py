"""The ask/tell optimiser."""
from __future__ import annotations

import contextlib
import ctypes
import math
import pickle
import warnings
from typing import Any, Callable, NamedTuple, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._binding import abi
from .._binding.arguments import Floats, Ids, address, text, texts, whole
from .._binding.errors import RunWarning
from .._binding.library import Handle, load_charts
from .._binding.names import labelled
from .._binding.paths import PathLike, native_path, writable_checkpoint_path
from .._problems.answers import Answer, LimitingReader, Reader
from .._problems.extras import record
from .._problems.precheck import Precheck
from .._problems.problem import Problem
from .._problems.space import Space
from .._results.result import Result, read_result
from .corrections import StrayVariables, points_used
from .options import follows_the_paper, native_options, refuse_unknown
from .seeds import seeds_of
from .starts import add_starts, table_of

# Stands for an argument that was left out, where None has a meaning of its own.
_UNCHANGED: Any = object()

MOST_WORKERS = 4096
_USUAL_HISTORY, _WHOLE_HISTORY = 100_000, 2**63 - 1


def _ids(given: ArrayLike) -> Ids:
    ids = np.asarray(given)
    if ids.ndim > 1 or (ids.size and ids.dtype.kind not in "iu"):
        raise TypeError(f"ids must be one id or a list of ids, but is {given!r:.200}")
    return ids.astype(np.int64)


class Batch:
    """Points to evaluate, with the `ids` under which to tell their results. It is false when empty."""

    def __init__(self, ids: Ids, raw: Floats, space: Space, run_seed: int = 0) -> None:
        self.ids, self._raw, self._space, self._run_seed = ids, raw, space, run_seed

    @property
    def seeds(self) -> Ids:
        """A seed for each point's solver, which differs for each evaluation and repeats with the run."""
        return seeds_of(self._run_seed, self.ids)

    @property
    def X(self) -> NDArray[Any]:
        """A row for each point: floats; integers if every variable is one; objects if there is a choice."""
        return self._space.table(self._raw)

    @property
    def points(self) -> list[Any]:
        """Each point as `minimize` would pass it: in the user's own types, and as a dict if the bounds are one."""
        return self._space.points(self._raw)

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"Batch(ids={self.ids!r}, X={self.X!r})"


class Progress(NamedTuple):
    """Counts that are cheap to read during a run."""

    evaluations: int
    failures: int
    front_size: int
    outstanding: int


class Optimizer:
    """Hands out points and takes their results. It can be pickled.

    bounds: for each variable `(lower, upper)`, `Real`, `Integer`, `Choice`, `Permutation`, `Subset` or
        `Candidates`, in a list or in a dict by name. An array or one of the last three may also be all the bounds.
    n_obj: the number of objectives. `objective_names` names them, and `maximize` has a flag for each or lists names.
    n_con: the number of constraints that hold when G <= 0.
    constraints: in place of `n_con`, each one's `(lower, upper)` or `(lower, upper, tolerance)`, in a list or a dict by
        name. None is no limit. Equal limits are an equality, within `tolerance` (1e-4). An objective's name limits it.
        If a named output is an array, each entry is limited and recorded, and G has the worst.
    baseline: today's design, which is evaluated first. Start data that lack a variable take its value from here.
    linear: `(A, lower, upper)`, a scipy `LinearConstraint`, or a list of them. Every point has lower <= A @ x <= upper.
        A row of A may be a dict by name, in which an array's name stands for all its entries.
    precheck: a cheap function of a point. Only points for which it gives 0 or less are handed out.
    x0: points to start from. Rows of `f0` and `g0` that are not None are their known results. Or an earlier `Result`, a
        DataFrame, or the path of a run, a CSV file or a workbook, which is matched by name and brings its own outputs.
    checkpoint: a file or a folder in which, with a journal beside it, every result is kept as it is told. A run that
        is there is continued, and takes the rows of `x0` that it does not have yet.
    out: the same, in a run folder that `hpcmopso status`, `pick` and `report` read. `close` writes its tables.
    history: keep every evaluation for `result().history`. By default they are kept until there are over 100,000.
    workers: how many points you evaluate at once. Under the preset "surrogate" it is the default of swarm_size.
    noisy: the results vary from one evaluation to the next. Some points are then handed out again, and the result has
        estimates with their errors.
    settings: preset ("default"; "surrogate" for costly functions; "paper"; "paper-literal"), seed,
        evals, stall_evals, stall_gain, asynchronous, swarm_size, guide, guide_exponent, guide_threshold,
        boundary, inertia, c1, c2, constriction, turbulence_probability and turbulence_scale.
    """

    _has_folder = False
    _has_explained = False
    _notices_given = 0

    def __init__(
        self,
        bounds: Any,
        n_obj: int | None = None,
        *,
        n_con: int | None = None,
        constraints: Any = None,
        tolerance: float | None = None,
        maximize: Any = None,
        objective_names: Sequence[str] | None = None,
        linear: Any = None,
        precheck: Callable[..., Any] | None = None,
        baseline: Any = None,
        x0: Any = None,
        f0: Any = None,
        g0: Any = None,
        checkpoint: PathLike | None = None,
        out: PathLike | None = None,
        history: bool | None = None,
        workers: int | None = None,
        **settings: Any,
    ) -> None:
        # The time limit of `minimize`, from which a run folder's status tells the time that is left.
        max_seconds = settings.pop("_max_seconds", math.inf)
        refuse_unknown(settings)
        if out is not None and checkpoint is not None:
            raise ValueError("out= keeps a checkpoint in its folder, so leave out checkpoint=")
        problem = Problem(bounds, n_obj, n_con, constraints, tolerance, maximize, objective_names, linear, baseline)
        self._precheck = None if precheck is None else Precheck(precheck, problem.space)
        options = native_options(settings)
        if workers is not None:
            options.call("options_set_workers", whole("workers", workers, 1, MOST_WORKERS))
        add_starts(options, problem, x0, f0, g0, keeps_partial=not follows_the_paper(settings))
        parts = (problem.native(self._precheck), options)
        if out is not None:
            load_charts()
            handle = Handle("optimizer", native_path(out), *parts, max_seconds, family="study", maker="open")
        elif checkpoint is not None:
            handle = Handle("optimizer", writable_checkpoint_path(checkpoint), *parts, maker="open")
        else:
            handle = Handle("optimizer", *parts)
        handle.call("optimizer_keep_history", _USUAL_HISTORY if history is None else _WHOLE_HISTORY * bool(history))
        self._has_folder = out is not None
        self._own(problem, handle)

    @property
    def progress(self) -> Progress:
        """The counts so far."""
        return Progress(*self._handle.get("optimizer_progress", "qqzz"))

    @property
    def stop_reason(self) -> str:
        """Why no more points will be handed out, or "running"."""
        return abi.STOP_REASONS[int(self._handle.get("optimizer_stop_reason", "i")[0])]

    def ask(self, count: int | None = None, *, wait: bool = True) -> Batch:
        """Up to `count` points; by default the rest of the generation.

        The batch is empty once the run has stopped, and in synchronous mode while the generation waits for results.
        With `wait=False` the run goes on without those, and takes each whenever it comes.
        """
        batch = self._ask(count)
        if not batch and (not wait or not self._has_explained) and self._handle.get("optimizer_is_waiting", "i")[0]:
            batch = self._explain_wait(batch) if wait else self._ask_without_waiting(count)
        self._strays.note(batch.ids, batch._raw)
        return batch

    def add(self, rows: Any) -> Ids:
        """Puts rows into the run, all or none, and returns their ids. They cost no budget.

        `rows` is a DataFrame, a list of dicts, a `Result`, or the path of a table or a run, and is matched by name. A
        row with no outputs is pending: it is not handed out, and `tell` takes its result. "failed" in a column
        "status" marks a failure. Results for one design are averaged, and a row that the run has is not added again.
        """
        table = table_of(rows, self._problem)
        ids = np.empty(table.get("table_size", "zz")[0], np.int64)
        (count,) = self._handle.get("add_table", "z", table, address(ids), len(ids))
        self._warn(stacklevel=3)
        return ids[:count]

    def forget(self, ids: ArrayLike) -> None:
        """Withdraws wrong records. They stay listed and keep their cost, but count for nothing."""
        given = _ids(ids)
        self._handle.call("forget", given.size, given.tobytes())

    def tell(self, ids: ArrayLike, F: Any, G: Any = None, extras: Any = None, *, X: Any = None) -> None:
        """Takes the results of one outstanding point or of any subset, in any order. A refused call changes nothing.

        NaN is a failure, unless a constraint is broken. F may hold all outputs by name, as a dict, a list of dicts or a
        DataFrame. Those that the problem does not name are recorded, as is the dict `extras`. `X` has the points
        that were really used; by name, it needs only the variables that differed.
        """
        given = _ids(ids)
        n_con = self._problem.n_con - len(self._problem.limited)
        if G is None and n_con and labelled(F) is None and np.asarray(F).dtype != object:
            raise ValueError(f"G is missing: it must have shape {(*given.shape, n_con)}")
        answer = self._reader.read_told(F, G, given.shape)
        if extras is not None:
            more = self._reader.extras(dict(extras), given.shape)
            answer = answer._replace(extras=[{**own, **added} for own, added in zip(answer.extras or more, more)])
        if X is None:
            self._strays.warn(given, answer)
        self._tell(given, answer, used=None if X is None else points_used(X, given.shape, self._problem))
        if X is not None:
            self._warn(stacklevel=3)

    def fail(self, id: int, cause: str) -> None:
        """Records that one evaluation failed. It counts against the budget and guides nothing."""
        self._handle.call("tell_failure", whole("id", id, -(2**63)), text(cause.replace("\0", " ")))

    def release_outstanding(self) -> None:
        """Makes `ask` hand out the outstanding points again, as it does after loading.

        Their results are still accepted.
        """
        self._handle.call("release_outstanding")

    def set_limits(self, evals: int | None, stall_evals: int | None = _UNCHANGED) -> None:
        """Replaces the budget, and the stall limit if that is given. None removes one."""
        budget = 0 if evals is None else whole("evals", evals)
        if stall_evals is _UNCHANGED:
            self._handle.call("optimizer_set_budget", budget)
        else:
            self._handle.call(
                "optimizer_set_limits", budget, 0 if stall_evals is None else whole("stall_evals", stall_evals)
            )

    def result(self) -> Result:
        """The front of all results so far, with their `history`."""
        self._warn(stacklevel=3)
        return self._result()

    def save(self, path: PathLike) -> None:
        """Replaces a file with the present state, atomically. `checkpoint=` continues from it."""
        self._handle.call("optimizer_save", writable_checkpoint_path(path))

    def close(self) -> None:
        """Frees the native memory, and lets go of the checkpoint. A run folder gets its tables and its report."""
        self._close("running")

    def __enter__(self) -> Optimizer:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __getstate__(self) -> dict[str, Any]:
        (size,) = self._handle.get("optimizer_serialize", "z", None, 0)
        state = ctypes.create_string_buffer(size)
        self._handle.get("optimizer_serialize", "z", state, size)
        if self._precheck is None:
            return {"problem": self._problem, "checkpoint": state.raw}
        import cloudpickle

        return {
            "problem": self._problem,
            "checkpoint": state.raw,
            "precheck": cloudpickle.dumps(self._precheck.function),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        problem, saved = state["problem"], state["checkpoint"]
        self._precheck = Precheck(pickle.loads(state["precheck"]), problem.space) if "precheck" in state else None
        self._own(problem, Handle("optimizer", saved, len(saved), problem.native(self._precheck), maker="deserialize"))

    def _own(self, problem: Problem, handle: Handle) -> None:
        self._problem, self._handle = problem, handle
        self._reader = LimitingReader(problem) if problem.limited else Reader(problem)
        self._strays = StrayVariables(problem)
        self.seed: int = handle.get("optimizer_seed", "Q")[0]
        self.swarm_size: int = handle.get("optimizer_sizes", "zzzz")[3]
        self._warn(stacklevel=4)

    def _warn(self, stacklevel: int) -> None:
        """Of the library's notices that are new."""
        notices = self._handle.text("optimizer_notices").splitlines()
        fresh, self._notices_given = notices[self._notices_given :], len(notices)
        for notice in fresh:
            warnings.warn(notice, RunWarning, stacklevel=stacklevel)

    def _explain_wait(self, empty: Batch) -> Batch:
        self._has_explained = True
        warnings.warn(
            f"ask() gives nothing, since this generation still waits for {self.progress.outstanding} results. Tell "
            "them, or fail them; or go on with ask(wait=False), and tell them whenever they come.",
            RunWarning,
            stacklevel=3,
        )
        return empty

    def _ask(self, count: int | None) -> Batch:
        room = (
            self.swarm_size
            if count is None
            else whole("count", count, 1, max(self.swarm_size, 10**8 // self._problem.n_var))
        )
        ids, raw, got = np.empty(room, np.int64), np.empty((room, self._problem.n_var)), ctypes.c_size_t()
        self._handle.call("ask", room, address(ids), address(raw), raw.size, ctypes.byref(got))
        if got.value < room:
            ids, raw = ids[: got.value].copy(), raw[: got.value].copy()
        return Batch(ids, raw, self._problem.space, self.seed)

    def _ask_without_waiting(self, count: int | None) -> Batch:
        self._handle.call("stop_waiting")
        return self._ask(count)

    def _result(self, last: int | None = None) -> Result:
        return read_result(Handle("result", self._usable()), self._problem, self.seed, last)

    def _close(self, reason: str) -> None:
        has_folder, self._has_folder = self._has_folder, False
        try:
            if has_folder and not self._handle.library.inherited:
                self._handle.call("study_finish", abi.STOP_REASONS.index(reason))
        finally:
            self._handle.close()

    def _usable(self) -> Handle:
        """The handle, after a call that fails if it is a parent process's, whose number means another here."""
        self._handle.call("optimizer_seed", None)
        return self._handle

    def _fail(self, ids: Ids, cause: str, seconds: float) -> None:
        f, g = self._problem.failed(ids.shape)
        durations, causes = np.full(len(ids), seconds), texts([cause.replace("\0", " ")] * len(ids))
        results = (ids.size, ids.tobytes(), f.tobytes(), f.size, g.tobytes(), g.size)
        self._handle.call("tell_detailed", *results, durations.tobytes(), causes, None, 0)

    def _tell(self, ids: Ids, answer: Answer, seconds: Floats | None = None, used: Floats | None = None) -> None:
        f, g, extras = answer
        try:
            for id, outputs in zip(ids.ravel().tolist(), extras) if extras else ():
                record(self._handle, "record", outputs, id)
            results = (ids.size, ids.tobytes(), f.tobytes(), f.size, g.tobytes(), g.size)
            if seconds is None and used is None:
                self._handle.call("tell", *results)
            else:
                points = (None, 0) if used is None else (used.tobytes(), used.size)
                self._handle.call(
                    "tell_detailed", *results, None if seconds is None else seconds.tobytes(), None, *points
                )
        except ValueError:
            for id in ids.ravel().tolist() if extras else ():
                with contextlib.suppress(ValueError):
                    record(self._handle, "record", {}, id)
            raise
