"""Has an executor run a problem file's tasks. The binary asks for each with a line of JSON, and hears of its end."""
from __future__ import annotations

import contextlib
import functools
import json
import subprocess
import threading
from typing import IO, Any, Iterator

from .._workers.executors import DaskWorkers, is_dask, workers_of

# A generation. That many tasks are kept in an executor that cannot say how many it will run.
_USUAL_TASKS = 20

# In a session of its own, a task is ended by its run alone, which gives the solver its grace.
_DETACHED: dict[str, Any] = dict(
    stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, start_new_session=True
)


def _run_task(command: list[str]) -> subprocess.CompletedProcess[bytes]:
    """Unlike `subprocess.run`, it does not kill the task when Ctrl-C reaches the worker."""
    process = subprocess.Popen(command, **_DETACHED)
    _, errors = process.communicate()
    return subprocess.CompletedProcess(command, process.returncode, stderr=errors)


class Relay:
    def __init__(self, executor: Any) -> None:
        # Dask's workers may be unable to import this package, and its tasks never get Ctrl-C.
        run: Any = functools.partial(subprocess.run, **_DETACHED) if is_dask(executor) else _run_task
        self._workers = workers_of(executor, run)
        self._futures: dict[str, Any] = {}
        self._writing = threading.Lock()
        self._error: BaseException | None = None

    def size(self) -> int:
        size = self._workers.size()
        is_starting = isinstance(self._workers, DaskWorkers) and self._workers.is_empty()
        return _USUAL_TASKS if size is None or is_starting else size

    @contextlib.contextmanager
    def serving(self, requests: IO[str], answers: IO[str]) -> Iterator[None]:
        """Until the binary ends. If the executor takes no more tasks, the binary is stopped and that error raised."""
        reader = threading.Thread(target=self._serve, args=(requests, answers), daemon=True)
        reader.start()
        try:
            yield
        finally:
            self._hang_up(answers)
            reader.join()
            for name in list(self._futures):
                self._cancel(name)
            self._workers.close()
        if self._error is not None:
            raise self._error

    def _serve(self, requests: IO[str], answers: IO[str]) -> None:
        for request in map(json.loads, requests):
            if "cancel" in request:
                self._cancel(request["cancel"])
            elif self._error is None:
                self._submit(request["submit"], request["command"], answers)

    def _submit(self, name: str, command: list[str], answers: IO[str]) -> None:
        try:
            future = self._futures[name] = self._workers.submit(command)
            future.add_done_callback(lambda _: self._answer(name, answers))
        except Exception as error:
            self._error = error
            self._hang_up(answers)

    def _cancel(self, name: str) -> None:
        """One that has begun finds its task withdrawn."""
        if future := self._futures.pop(name, None):
            with contextlib.suppress(Exception):
                future.cancel()

    def _answer(self, name: str, answers: IO[str]) -> None:
        future = self._futures.pop(name, None)
        if future is None:
            return
        remark = self._remark_on(future)
        with self._writing, contextlib.suppress(OSError, ValueError):
            print(json.dumps({"name": name, "completed": remark is None, "remark": remark}), file=answers, flush=True)

    def _remark_on(self, future: Any) -> str | None:
        """What went wrong, to follow "the job"."""
        if future.cancelled():
            return "was cancelled"
        try:
            ended = future.result()
        except BaseException as error:
            return "lost its worker" if self._workers.loss(error) else f"could not run ({error!r:.300})"
        if ended.returncode == 0:
            return None
        words = ended.stderr.decode(errors="replace").strip()[-300:]
        return f"exited with code {ended.returncode}" + (f" ({words})" if words else "")

    def _hang_up(self, answers: IO[str]) -> None:
        with self._writing, contextlib.suppress(OSError):
            answers.close()
