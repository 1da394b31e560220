"""Builds the manual as a searchable site, with MkDocs. Usage: make_site.py FOLDER

The pages keep the repository's layout, so that their links hold in both places.
"""
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PARTS = ["README.md", "CHANGELOG.md", "LICENSE", "THIRD-PARTY-NOTICES.txt", "docs", "examples", "native-api/examples"]

with tempfile.TemporaryDirectory() as scratch:
    for part in PARTS:
        target = Path(scratch, "pages", part)
        target.parent.mkdir(parents=True, exist_ok=True)
        if (ROOT / part).is_dir():
            shutil.copytree(ROOT / part, target)
        else:
            shutil.copy(ROOT / part, target)
    shutil.copy(ROOT / "mkdocs.yml", scratch)
    site = Path(sys.argv[1]).resolve()
    subprocess.run([sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", site], cwd=scratch, check=True)
