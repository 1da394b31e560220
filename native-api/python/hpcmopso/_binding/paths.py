"""Where a run is stored."""
from __future__ import annotations

import os
from typing import Union

from .arguments import text

PathLike = Union[str, "os.PathLike[str]"]


def native_path(path: PathLike) -> bytes:
    """An absolute path, which still ends in a separator if it did."""
    given = os.fsdecode(path)
    return text(os.path.join(os.path.abspath(given), "") if _names_a_folder(given) else os.path.abspath(given))


def checkpoint_path(path: PathLike) -> bytes:
    """A folder stands for the file `checkpoint` in it. So does a name such as "run/", unless that is a file."""
    bare = os.path.abspath(os.fsdecode(path))
    is_folder = os.path.isdir(bare) or (_names_a_folder(os.fsdecode(path)) and not os.path.isfile(bare))
    return text(os.path.join(bare, "checkpoint") if is_folder else bare)


def writable_checkpoint_path(path: PathLike) -> bytes:
    checkpoint = checkpoint_path(path)
    os.makedirs(os.path.dirname(checkpoint), exist_ok=True)
    return checkpoint


def _names_a_folder(path: str) -> bool:
    return path.endswith((os.sep, "/"))
