"""The `hpcmopso` command: becomes the native binary that suits this CPU."""
import os
import signal
import subprocess
import sys

from ._binding.cpu import BINARY, native_folder


def main() -> None:
    words = [str(native_folder() / BINARY), *sys.argv[1:]]
    if sys.platform == "win32":
        # There, exec does not wait. Ctrl-C reaches the binary too, which needs time to save the run.
        signal.signal(signal.SIGINT, lambda number, frame: None)
        sys.exit(subprocess.call(words))
    os.execv(words[0], words)


if __name__ == "__main__":
    main()
