import math
import subprocess
import sys
import time
from dataclasses import dataclass


@dataclass
class Figure:
    name: str
    value: float
    unit: str
    least: float = -math.inf
    most: float = math.inf

    @property
    def met(self):
        return self.least <= self.value <= self.most

    def __str__(self):
        bounds = [f"at least {self.least:g}"] * (self.least > -math.inf)
        bounds += [f"at most {self.most:g}"] * (self.most < math.inf)
        target = f" ({', '.join(bounds)})" if bounds else ""
        return f"{'ok  ' if self.met else 'MISS'} {self.name}: {self.value:.3g} {self.unit}{target}"


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best_times(*works, rounds=3):
    """The best time of each, taking turns so that all meet the same load."""
    return [
        min(times)
        for times in zip(*([seconds(w) for w in works] for _ in range(rounds)), strict=True)
    ]


def ratio(work, yardstick, rounds=3):
    ours, theirs = best_times(work, yardstick, rounds=rounds)
    return ours / theirs


def process(*words):
    return lambda: subprocess.run(words, check=True, stdout=subprocess.DEVNULL)


def python(code):
    return process(sys.executable, "-c", code)


def peak_megabytes(*words):
    """Measured from a small process, because a child inherits its parent's peak."""
    code = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    peak = int(subprocess.check_output([sys.executable, "-c", code, *words]))
    return peak / (1e6 if sys.platform == "darwin" else 1e3)
