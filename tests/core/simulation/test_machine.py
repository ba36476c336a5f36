"""The simulators on a machine with a CPU quota, or with a damaged cache."""

import math
import os
import subprocess
import sys
from pathlib import Path

import pytest
from popterm.core.simulation import threads


@pytest.mark.parametrize(
    ("membership", "files", "quota"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 1.5),
        ("0::/", {"cpu.max": "max 100000"}, math.inf),
        ("0::/a/b", {"a/cpu.max": "200000 100000", "a/b/cpu.max": "800000 100000"}, 2),
        ("4:cpu,cpuacct:/x", {"cpu/cpu.cfs_quota_us": "50", "cpu/cpu.cfs_period_us": "100"}, 0.5),
        ("4:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, math.inf),
        ("nonsense", {}, math.inf),
    ],
)
def test_the_quota_of_a_control_group(tmp_path, membership, files, quota):
    texts = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (texts | {"proc/self/cgroup": membership}).items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text + "\n")
    assert threads.cpu_quota(tmp_path) == quota


def test_half_a_core_is_one_thread(monkeypatch):
    monkeypatch.setattr(threads, "cpu_quota", lambda: 0.5)
    assert threads.cores() == 1


def as_a_folder(path):
    path.unlink()
    path.mkdir()


DAMAGE = [
    ("nbi", lambda path: path.write_bytes(b"")),
    ("nbc", lambda path: path.write_bytes(b"")),
    ("nbc", lambda path: path.write_bytes(b"not a pickle")),
    ("nbi", as_a_folder),
]


def test_a_damaged_cache_is_compiled_afresh(tmp_path):
    Path("doubling.py").write_text(
        "from popterm.core.simulation.compiled import kernel\n"
        "@kernel\ndef doubled(x):\n    return 2 * x\n"
        "print(doubled(21), sum(doubled.stats.cache_hits.values()))\n"
    )

    def run():
        env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        done = subprocess.run([sys.executable, "doubling.py"], env=env, capture_output=True)
        return (done.stdout + done.stderr).decode().strip()

    assert (run(), run()) == ("42 0", "42 1")
    for ending, damage in DAMAGE:
        for path in list(Path("cache").rglob(f"*.{ending}")):
            damage(path)
        assert run() == "42 0"
