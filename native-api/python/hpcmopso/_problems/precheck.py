"""The user's cheap check, as a function that the library can call."""
from __future__ import annotations

import ctypes
import functools
import math
from typing import Any, Callable

import numpy as np

from .._binding.arguments import Floats, floats
from .._binding.errors import EvaluationFailed
from .._binding.library import CALLBACK_FAILED, defer
from .._binding.names import labelled
from .space import Space

YES_OR_NO = "for a yes or no, return 0 if it passes and 1 if not"

_DOUBLES = ctypes.POINTER(ctypes.c_double)
_CALLBACK = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_size_t, _DOUBLES, _DOUBLES)


def _numbers(answer: Any) -> Floats:
    named = labelled(answer)
    values = np.asarray(answer if named is None else np.transpose(list(named.values())))
    if values.dtype.kind == "b" or answer is None:
        raise TypeError(
            f"precheck must return a number that is 0 or less where the point passes, but returned {answer!r:.100}; "
            f"{YES_OR_NO}"
        )
    return floats("the precheck's answer", values.ravel(), (values.size,)).reshape(values.shape)


class MayTakeRows(functools.partial[Any]):
    """Marks a check that stands beside a vectorised function. If it cannot take one point, it gets rows."""


class Precheck:
    """Sums the positive values that the function gives for a point."""

    def __init__(self, function: Callable[..., Any], space: Space) -> None:
        if not callable(function):
            raise TypeError(f"precheck must be a function, but is {function!r}")
        self.function, self._space = function, space
        self.takes_rows: bool | None = None if isinstance(function, MayTakeRows) else False
        self.callback = _CALLBACK(self._check)

    def _check(self, _: Any, count: int, x: Any, violations: Any) -> int:
        try:
            raw = np.ctypeslib.as_array(x, (count, len(self._space.names))).copy()
            np.ctypeslib.as_array(violations, (count,))[:] = self._violations(raw)
            return 0
        except BaseException as error:
            defer(error)
            return CALLBACK_FAILED

    def _violations(self, raw: Floats) -> Any:
        if self.takes_rows:
            values = _numbers(self.function(self._space.batch(raw)))
            if values.shape[:1] != (len(raw),):
                raise ValueError(
                    f"precheck must return a row for each of {len(raw)} points, but gave shape {values.shape}"
                )
            return np.maximum(values, 0).reshape(len(raw), -1).sum(axis=1)
        answers = []
        for point in self._space.points(raw):
            try:
                answers.append(self.function(point))
            except EvaluationFailed:
                answers.append(math.nan)
            except Exception:
                if self.takes_rows is not None:
                    raise
                self.takes_rows = True
                return self._violations(raw)
            self.takes_rows = False
        return [answer if isinstance(answer, float) else np.maximum(_numbers(answer), 0).sum() for answer in answers]
