"""Runs generated scripts in R, Octave and Python, and compares each matrix with popterm's reading.

real_scripts.py COUNT SEED     tries that many scripts in each language
real_scripts.py record         rewrites the answers that the tests compare with
"""

import contextlib
import io
import json
import os
import subprocess
import sys
import tempfile
import warnings
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
from random_scripts import SUFFIXES, generated
from script_verdicts import verdict

RECORDED = Path(__file__).parents[1] / "files" / "scripts" / "answers.json"
RECORDED_COUNT = 150

# Each writes a line for every call of record(): the script's number, and A by columns. A script
# that fails gets a line with its number alone.
_IN_R = """local({
  out <- file("answers", "w")
  tools <- attach(NULL, name = "tools")
  tools$record <- function(A) cat(k, sprintf("%%.17g", A), "\\n", file = out)
  for (k in 0:%d) {
    rm(list = ls(globalenv()), envir = globalenv())
    tryCatch(source(paste0("s", k, ".R")), error = function(e) cat(k, "\\n", file = out))
  }
  close(out)
})
"""
_IN_OCTAVE = """1;
function record(A)
  global OUT NUMBER
  if ~issquare(A), A = []; end
  fprintf(OUT, '%%d %%s\\n', NUMBER, sprintf('%%.17g ', A));
end
function run_one(file)
  source(file);
end
global OUT NUMBER
OUT = fopen('answers', 'w');
for k = 0:%d
  NUMBER = k;
  try
    run_one(sprintf('s%%d.m', k));
  catch
    fprintf(OUT, '%%d\\n', k);
  end
end
fclose(OUT);
"""
_PROGRAMS = {"R": (["Rscript"], _IN_R), "m": (["octave", "--no-gui", "--quiet"], _IN_OCTAVE)}


def really_run(suffix, texts):
    """For each script, A at every call of record(). Empty where the script fails."""
    if suffix == "py":
        return [_in_python(text) for text in texts]
    program, harness = _PROGRAMS[suffix]
    for number, text in enumerate(texts):
        Path(f"s{number}.{suffix}").write_text(text)
    Path(f"harness.{suffix}").write_text(harness % (len(texts) - 1))
    subprocess.run([*program, f"harness.{suffix}"], capture_output=True, check=True)
    records = defaultdict(list)
    for line in Path("answers").read_text().splitlines():
        number, *cells = line.replace("NA", "nan").split()
        size = round(len(cells) ** 0.5)
        is_square = cells and size * size == len(cells)
        records[int(number)].append(
            np.array(cells, float).reshape(size, size).T if is_square else None
        )
    return [_if_sound(records[number]) for number in range(len(texts))]


def _in_python(text):
    records = []
    try:
        with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
            exec(text, {"record": lambda matrix: records.append(np.array(matrix, float))})
    except (ArithmeticError, LookupError, NameError, TypeError, ValueError):
        return []
    return _if_sound(records)


def _if_sound(records):
    is_sound = all(one is not None and one.ndim == 2 and np.isfinite(one).all() for one in records)
    return [one.tolist() for one in records] if is_sound else []


def answers(suffix, seeds):
    """Each script that runs, with its matrices as written and with another value of q."""
    scripts = [generated(suffix, seed) for seed in seeds]
    plain = really_run(suffix, [script.recording for script in scripts])
    varied = really_run(suffix, [script.varied for script in scripts])
    return [row for row in zip(seeds, scripts, plain, varied, strict=True) if row[2]]


def record():
    def short(matrices):
        return [[[float(f"{cell:.12g}") for cell in row] for row in one] for one in matrices]

    lines = [
        json.dumps([suffix, seed, short(plain), short(varied)], separators=(",", ":"))
        for suffix in SUFFIXES
        for seed, _, plain, varied in answers(suffix, range(RECORDED_COUNT))
    ]
    RECORDED.write_text("[\n" + ",\n".join(lines) + "\n]\n")


def compare(count, first_seed):
    wrong = 0
    for suffix in SUFFIXES:
        tally = Counter()
        for seed, script, plain, varied in answers(suffix, range(first_seed, first_seed + count)):
            tally[found := verdict(script, plain, varied)] += 1
            if found == "wrong":
                print(f"WRONG: seed {seed} of .{suffix}, where A is {plain[-1]}\n{script.text}")
        counts = ", ".join(f"{tally[one]} {one}" for one in ("read", "what-if", "refused", "wrong"))
        print(f".{suffix}: {tally.total()} of {count} scripts run; {counts}")
        wrong += tally["wrong"]
    return wrong


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        sys.exit(record() if sys.argv[1] == "record" else bool(compare(*map(int, sys.argv[1:]))))
