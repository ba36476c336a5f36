import sys
import tempfile
from pathlib import Path

from measuring import Figure, best_times, peak_megabytes, seconds
from networks import ring
from popterm.core import build_model, eigen, pva
from popterm.data.model_files import model_text


def figures():
    small, large = build_model(ring(125)), build_model(ring(250))
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "ring.toml").write_text(model_text(large), encoding="utf-8")
        command = Path(sys.executable).with_name("popterm")
        peak = peak_megabytes(str(command), "pva", str(path), "--runs", "1000", "--json")
    yield Figure("250 patches of 4 stages, 1,000 runs of 100 steps", peak, "MB", most=500)
    half, whole = best_times(
        *(lambda model=model: pva(model, runs=1000, seed=1) for model in (small, large)), rounds=2
    )
    yield Figure("the same", whole, "s")
    yield Figure("250 patches against 125", whole / half, "x the time", most=2.3)
    yield Figure("eigen, 500 patches of 10 stages", seconds(lambda: eigen(ring(500, 10))), "s")
