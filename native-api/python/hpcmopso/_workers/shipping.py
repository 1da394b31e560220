"""Pickles the user's function for a fresh interpreter, so that it behaves there as it does here."""
from __future__ import annotations

import contextlib
import importlib.machinery
import io
import random
import sys
from pathlib import Path
from types import ModuleType
from typing import Any, Iterator

import cloudpickle
import numpy as np
from cloudpickle.cloudpickle import list_registry_pickle_by_value


def _shared_generator(module: str) -> Any:
    """The one behind the functions of `random`, or of `numpy.random`, which NumPy 2 does not import by itself."""
    return getattr(importlib.import_module(module).random, "__self__")


class _Pickler(cloudpickle.CloudPickler):  # type: ignore[misc]
    """Random generators arrive freshly seeded, or every worker would draw the same numbers."""

    def reducer_override(self, value: Any) -> Any:
        for module in ("random", "numpy.random"):
            if value is _shared_generator(module):
                return _shared_generator, (module,)
        if type(value) in (random.Random, np.random.RandomState) or isinstance(value, np.random.BitGenerator):
            return type(value), ()
        if type(value) is np.random.Generator:
            return np.random.Generator, (value.bit_generator,)
        return super().reducer_override(value)


def _own_modules() -> list[ModuleType]:
    """The plain Python modules and packages beside the user's script, or in the working folder."""
    script = getattr(sys.modules["__main__"], "__file__", None)
    homes = {Path.cwd(), Path(sys.path[0]).resolve(), *([Path(script).resolve().parent] if script else [])}
    homes = {home for home in homes if not any(home.glob("*.dist-info")) and not (home / "os.py").exists()}
    files = {name: getattr(module, "__dict__", {}).get("__file__") or "" for name, module in list(sys.modules.items())}
    suffixes = tuple(importlib.machinery.EXTENSION_SUFFIXES)
    compiled = {name.partition(".")[0] for name, file in files.items() if file.endswith(suffixes)}
    own = []
    for name, file in files.items():
        if "." in name or name in (*compiled, "__main__", __name__.partition(".")[0]) or not file.endswith(".py"):
            continue
        folder = Path(file).resolve().parent
        if (folder.parent if Path(file).name == "__init__.py" else folder) in homes and sys.modules[
            name
        ].__name__ == name:
            own.append(sys.modules[name])
    return own


@contextlib.contextmanager
def _own_modules_by_value() -> Iterator[None]:
    """Importing them again would lose whatever the program has changed in them since."""
    registered = list_registry_pickle_by_value()
    modules = [module for module in _own_modules() if module.__name__ not in registered]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def ship(function: Any) -> bytes:
    stream = io.BytesIO()
    with _own_modules_by_value():
        _Pickler(stream).dump(function)
    return stream.getvalue()
