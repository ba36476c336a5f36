"""Run the benchmarks: `make bench`, or `make bench ONLY=app` for those whose name holds a word.

Speeds are ratios to a yardstick timed in the same run, so they carry over between machines.
"""

import importlib
import os
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "helpers"))


def main(words):
    missed = 0
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ |= {"XDG_STATE_HOME": folder, "TERM": "xterm-256color", "LANG": "C.UTF-8"}
        for path in sorted(HERE.glob("bench_*.py")):
            if words and not any(word in path.stem for word in words):
                continue
            for figure in importlib.import_module(path.stem).figures():
                print(figure, flush=True)
                missed += not figure.met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
