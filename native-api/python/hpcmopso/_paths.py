"""Where a run is stored."""
from __future__ import annotations

import os
from typing import Union

from ._arguments import text

PathLike = Union[str, "os.PathLike[str]"]
_MAGIC = b"HMOPSOCK"


def checkpoint_path(path: PathLike) -> bytes:
    """A folder stands for the file `checkpoint` in it, as in the command line's run folders."""
    whole_path = os.path.abspath(os.fsdecode(path))
    return text(os.path.join(whole_path, "checkpoint") if os.path.isdir(whole_path) else whole_path)


def writable_checkpoint_path(path: PathLike) -> bytes:
    checkpoint = checkpoint_path(path)
    os.makedirs(os.path.dirname(checkpoint), exist_ok=True)
    return checkpoint


def holds_run(path: PathLike) -> bool:
    """Whether it names a run, sound or not, and not a table."""
    if not os.path.isfile(path) or os.path.exists(os.fsdecode(path) + ".journal"):
        return True
    with open(path, "rb") as file:
        return file.read(len(_MAGIC)) == _MAGIC
