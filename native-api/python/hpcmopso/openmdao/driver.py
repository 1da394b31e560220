"""The driver."""
from __future__ import annotations

import contextlib
import math
import re
from typing import Any, Iterator, Mapping

import openmdao
from openmdao.core.analysis_error import AnalysisError
from openmdao.core.driver import Driver as BaseDriver, RecordingDebugging

from .._binding.errors import EvaluationFailed
from .._results.result import Result
from .._runs.minimize import minimize
from .._runs.options import is_setting, refuse_unknown
from .declarations import Declarations

# Earlier releases keep bounds in other terms, which would be misread.
_OLDEST = (3, 45)
_OF_MINIMIZE = ("out", "checkpoint", "x0", "baseline", "max_seconds", "progress", "callback", "linear", "precheck")
_SUPPORTED = (
    "optimization",
    "multiple_objectives",
    "inequality_constraints",
    "equality_constraints",
    "two_sided_constraints",
    "integer_design_vars",
)

if tuple(map(int, re.findall(r"\d+", openmdao.__version__)[:2])) < _OLDEST:
    raise ImportError(f"hpcmopso.openmdao needs OpenMDAO 3.45 or newer, but this is {openmdao.__version__}")


class Driver(BaseDriver):
    """Finds the front of a model's objectives: `problem.driver = Driver(evals=200, preset="surrogate")`.

    After `run_driver`, `front` is the `Result`, unscaled and in the declared units, and the model holds its pick.

    evals, preset, seed: as for `minimize`. They are in `options` too.
    keywords: OpenMDAO's own options; or those of `minimize` that do not describe the problem, such as `out`, `noisy`,
        `stall_evals` and `max_seconds`.
    """

    def __init__(self, **keywords: Any) -> None:
        super().__init__()
        self._keywords = {key: keywords.pop(key) for key in list(keywords) if key not in self.options}
        for key in self._keywords:
            if key not in _OF_MINIMIZE and not is_setting(key):
                refuse_unknown({key: None}, or_keyword=True)
                raise TypeError(f"{key}= cannot be given to the driver, since the model describes and evaluates itself")
        self.options.update(keywords)
        for feature in _SUPPORTED:
            self.supports[feature] = True
        self.supports["distributed_design_vars"] = False
        self.front: Result | None = None
        self._failure: str | None = None

    def run(self) -> bool:
        """Returns whether it failed, as OpenMDAO expects: that is, whether nothing feasible was found."""
        self.result.reset()
        self.front = None
        self._check_for_missing_objective()
        if self._problem().comm.size > 1:
            raise RuntimeError("this driver runs in one process; start it without MPI")
        start = self.get_design_var_values(driver_scaling=False)
        declared = Declarations(self._designvars, self._objs, self._cons, start)
        keywords = {key: self.options[key] for key in ("evals", "preset", "seed") if self.options[key] is not None}
        keywords.update({"x0": [declared.point_of(start)], **self._keywords})
        try:
            self.front = minimize(
                lambda point: self._evaluate(declared, point),
                declared.bounds,
                maximize=declared.maximize,
                constraints=declared.limits,
                **keywords,
            )
        except BaseException as error:
            self.front = getattr(error, "partial_result", None)
            raise
        if len(self.front):
            with contextlib.suppress(EvaluationFailed):
                self._evaluate(declared, self.front.pick().x if self.front.feasible else self.front.points[0])
        return not self.front.feasible

    def _declare_options(self) -> None:
        self.options.declare("evals", None, types=int, allow_none=True, desc="The budget of evaluations.")
        self.options.declare("preset", None, types=str, allow_none=True, desc="'surrogate' for a costly model.")
        self.options.declare("seed", None, types=int, allow_none=True, desc="Makes a run repeatable.")

    def _get_name(self) -> str:
        return "HpcMopso"

    def _get_recorder_metadata(self, case_name: str) -> dict[str, Any]:
        failure = {} if self._failure is None else {"success": 0, "msg": self._failure}
        return {**super()._get_recorder_metadata(case_name), **failure}

    def _evaluate(self, declared: Declarations, point: Mapping[str, Any]) -> dict[str, float]:
        for name, value in declared.values_of(point):
            self._set_design_var(name, value)
        self._failure = None
        with self._sound_guesses(), RecordingDebugging(self._get_name(), self.iter_count, self):
            self.iter_count += 1
            try:
                self._run_solve_nonlinear()
            except AnalysisError as error:
                self._problem().model._clear_iprint()
                self._failure = str(error) or "AnalysisError"
                raise EvaluationFailed(self._failure) from error
            objectives = self.get_objective_values(driver_scaling=False)
            return declared.answer(objectives, self.get_constraint_values(driver_scaling=False))

    @contextlib.contextmanager
    def _sound_guesses(self) -> Iterator[None]:
        """Solvers start from the last outputs, so those of a failure would spoil the evaluations after it."""
        outputs = self._problem().model._outputs.asarray()
        before = outputs.copy()
        try:
            yield
        finally:
            if self._failure is not None or not math.isfinite(outputs.real.sum()):
                outputs[:] = before
