"""Runs a problem file. Solvers are started by the package's binary, so that is run, and its folder read."""
from __future__ import annotations

import contextlib
import dataclasses
import itertools
import json
import math
import os
import re
import sys
import time
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any, Iterable

from .._binding import abi
from .._binding.cpu import BINARY, native_folder
from .._binding.errors import CheckpointError, RunWarning
from .._binding.paths import PathLike
from .._results.result import Result
from .._results.stored import load, stored_settings
from .optimizer import MOST_WORKERS
from .options import follows_the_paper, is_setting, refuse_unknown, spelling_of

if TYPE_CHECKING:
    from .relay import Relay

_LIMITS = ("evals", "stall_evals", "stall_gain")
_SWITCHES = {"asynchronous": "--async", "noisy": "--noisy"}
_ERROR_PREFIX = "hpcmopso: "
_FAILED, _BAD_INPUT, _INTERRUPTED = 1, 2, 130
_ORDINARY_ENDINGS = (0, 3)

# The binary of a call that was killed takes a moment to save the run and let go of it.
_PATIENCE_SECONDS = 5
_IN_USE = "is in use by another process"


def is_problem_file(fun: Any) -> bool:
    if not isinstance(fun, str):
        return isinstance(fun, os.PathLike)
    return bool(re.search(r"[./\\]", fun)) or (os.path.isfile(fun) and not re.fullmatch(r"(?i)(dtlz|zdt)\d", fun))


def solve_file(
    path: PathLike, out: PathLike | None, workers: int | None, seconds: float, progress: bool, keywords: dict[str, Any]
) -> Result:
    """`keywords` are the other arguments of `minimize`. Only x0, executor and the settings may be other than None."""
    settings = {key: value for key, value in keywords.items() if value is not None}
    x0 = settings.pop("x0", None)
    relay = _relay_to(settings.pop("executor", None))
    if relay is not None and workers is None:
        workers = min(relay.size(), MOST_WORKERS)
    _refuse_others(settings)
    if not os.path.isfile(path):
        raise FileNotFoundError(f"there is no problem file {os.fsdecode(path)!r}")
    folder = Path(os.path.abspath(_fresh_name(Path(path).stem) if out is None else out))
    if (folder / "checkpoint").exists() or (folder / "checkpoint.journal").exists():
        _check_stored(folder, settings)
        if x0 is not None and not follows_the_paper(stored_settings(load(folder))):
            _run_binary(["add", str(folder), _starts(x0, folder)[-1], "--problem", os.path.abspath(path)], folder)
        limits = {key: value for key, value in settings.items() if key in _LIMITS}
        words = ["resume", folder, "--problem", os.path.abspath(path), *_flags(limits)]
    else:
        words = ["run", os.path.abspath(path), "--out", folder, *_flags(settings), *_starts(x0, folder)]
    words += [] if workers is None else ["--workers", workers]
    words += [] if seconds == math.inf else ["--max-seconds", min(seconds, 1e10)]
    words += ["--stop-with-stdin"] if progress else ["--stop-with-stdin", "--quiet"]
    try:
        _run_binary([str(word) for word in words], folder, relay)
    except BaseException as error:
        with contextlib.suppress(OSError, ValueError):
            reason = "error" if isinstance(error, Exception) else "interrupted"
            setattr(error, "partial_result", dataclasses.replace(load(folder), stop_reason=reason))
        raise
    return dataclasses.replace(load(folder), stop_reason=_ending(folder))


def _relay_to(executor: Any) -> Relay | None:
    from .relay import Relay

    return None if executor is None else Relay(executor)


def _refuse_others(settings: dict[str, Any]) -> None:
    for key in settings:
        if not is_setting(key):
            refuse_unknown({key: None}, or_keyword=True)
            raise TypeError(
                f"{key}= cannot be given with a problem file, which describes the problem and how it is evaluated; "
                "it takes out, workers, executor, max_seconds, progress, x0 and the settings, such as evals and seed"
            )


def _fresh_name(stem: str) -> str:
    names = (f"{stem}-run" if n == 1 else f"{stem}-run-{n}" for n in itertools.count(1))
    return next(name for name in names if not os.path.exists(name))


def _check_stored(folder: Path, settings: dict[str, Any]) -> None:
    before = load(folder)
    stored = stored_settings(before)
    for key, value in settings.items():
        if key not in _LIMITS and spelling_of(key, value).lower() != spelling_of(key, stored[key]).lower():
            raise CheckpointError(
                f"the run in '{folder}' has {key}={stored[key]!r}, not {value!r}; choose another out="
            )
    limits_stay = all(settings.get(key, stored[key]) == stored[key] for key in _LIMITS)
    if before.stop_reason != "running" and limits_stay:
        warnings.warn(
            f"The run in '{folder}' is already finished, with {before.evaluations} evaluations, so nothing is "
            "evaluated. Raise its limits to extend it, or choose another out= for a new run.",
            RunWarning,
            stacklevel=4,
        )


def _flags(settings: dict[str, Any]) -> list[str]:
    flags = []
    for key, value in settings.items():
        if key in _SWITCHES:
            flags += [_SWITCHES[key]] if value else []
        else:
            flags += [f"--{key.replace('_', '-')}", spelling_of(key, value)]
    return flags


def _starts(x0: Any, folder: Path) -> list[str]:
    """What is only in memory is saved in the run's folder."""
    if x0 is None:
        return []
    if isinstance(x0, (str, os.PathLike)):
        return ["--from", os.path.abspath(x0)]
    write = getattr(x0, "to_csv", None) or getattr(x0, "write_csv", None)
    if write is None:
        raise TypeError(f"with a problem file, x0 must be a path, a Result or a DataFrame, but is {x0!r:.200}")
    folder.mkdir(parents=True, exist_ok=True)
    table = next(path for n in itertools.count(1) if not (path := folder / f"x0-{n}.csv").exists())
    write(table)
    return ["--from", str(table)]


def _run_binary(words: list[str], folder: Path, relay: Relay | None = None) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    code, error = _call(words, relay)
    while _IN_USE in error and time.monotonic() < deadline:
        time.sleep(0.1)
        code, error = _call(words, relay)
    if code == _INTERRUPTED:
        raise KeyboardInterrupt
    if code == _BAD_INPUT:
        raise (CheckpointError if "another problem" in error or "recover" in error else ValueError)(error)
    if error:
        raise OSError(error)
    if code not in _ORDINARY_ENDINGS and not (code == _FAILED and _ending(folder) == "all_failed"):
        cause = "the solver does not work" if code == _FAILED else f"its process ended with code {code}"
        raise RuntimeError(f"the run stopped, since {cause}; the same call continues it, with out={str(folder)!r}")


def _call(words: list[str], relay: Relay | None) -> tuple[int, str]:
    """Returns the binary's exit code and its error. It ends if this process does."""
    import subprocess

    command = [str(native_folder() / BINARY), *words, *(["--relay"] if relay else [])]
    pipe = subprocess.PIPE
    process = subprocess.Popen(
        command, stdin=pipe, stdout=pipe if relay else None, stderr=pipe, encoding="utf-8", errors="replace"
    )
    assert process.stdin is not None and process.stderr is not None
    serving = relay.serving(process.stdout, process.stdin) if relay and process.stdout else contextlib.nullcontext()
    with process, serving:
        try:
            error = _pass_on(process.stderr)
        except BaseException:
            process.stdin.close()
            process.stderr.read()
            raise
        return process.wait(), error


def _pass_on(messages: Iterable[str]) -> str:
    """Shows them as they come, except for an error, which is returned."""
    said: list[str] = []
    for line in messages:
        if said or line.startswith(_ERROR_PREFIX):
            said.append(line)
        else:
            print(line, end="", file=sys.stderr, flush=True)
    return "".join(said).removeprefix(_ERROR_PREFIX).strip()


def _ending(folder: Path) -> str:
    reason = json.loads((folder / "summary.json").read_text(encoding="utf-8"))["stop_reason"]
    return str(reason) if reason in abi.STOP_REASONS else "error"
