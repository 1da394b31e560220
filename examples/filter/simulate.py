"""Simulates ladder.cir with the five values given, and prints the objectives and the constraint of filter.toml."""
import re
import subprocess
import sys
from pathlib import Path

values = dict(zip(("c1", "l2", "c3", "l4", "c5"), map(float, sys.argv[1:])))
Path("values.inc").write_text("".join(f".param {name}={value!r}\n" for name, value in values.items()))
log = subprocess.run(["ngspice", "-b", "ladder.cir"], stdout=subprocess.PIPE, text=True, check=True).stdout
gain = {name: float(value) for name, value in re.findall(r"^(highest|lowest|leak)\s*=\s*(\S+)", log, re.MULTILINE)}
print(gain["highest"] - gain["lowest"], -gain["leak"], (values["l2"] + values["l4"]) * 1e6, -gain["lowest"])
