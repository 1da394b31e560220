"""The `hpcmopso` command: becomes the native binary that suits this CPU."""
import os
import sys

from ._cpu import native_folder


def main() -> None:
    binary = native_folder() / "hpcmopso"
    os.execv(binary, [str(binary), *sys.argv[1:]])


if __name__ == "__main__":
    main()
