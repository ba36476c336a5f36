import os
import resource
import signal
import stat
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from popterm.core import InputError
from popterm.data.writing import write_atomically

FIRST, SECOND, LAB = 61001, 61002, 61003
needs_root = pytest.mark.skipif(
    not hasattr(os, "getuid") or os.getuid() != 0, reason="only root can act as two users"
)


def save_in_another_process(path, text, before="", **settings):
    script = (
        "import os, tempfile; from popterm.data.writing import write_atomically;"
        f"{before} write_atomically({str(path)!r}, {text!r})"
    )
    return subprocess.run([sys.executable, "-Bc", script], capture_output=True, **settings)


@pytest.mark.parametrize("name", ["x" * 250 + ".json", "龜" * 82 + ".csv", "🐢" * 62 + ".csv"])
def test_the_longest_names_can_be_saved_and_saved_again(name):
    for text in ("old", "new"):
        write_atomically(name, text)
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [(name, "new")]


@pytest.mark.parametrize("text", ["a", "longer than before"])
def test_links_and_permissions_outlast_a_save(text):
    Path("file").write_text("before")
    os.chmod("file", 0o640)
    os.link("file", "hard")
    os.symlink("file", "soft")
    write_atomically("soft", text)
    assert {path.name: path.read_text() for path in Path().iterdir()} == dict.fromkeys(
        ("file", "hard", "soft"), text
    )
    assert Path("soft").is_symlink() and stat.S_IMODE(os.stat("file").st_mode) == 0o640


@needs_root
@pytest.mark.parametrize("folder_mode", [0o775, 0o1777, 0o755], ids=oct)
@pytest.mark.parametrize("saver", [0, FIRST, SECOND])
def test_a_save_in_a_shared_folder_keeps_the_owner_and_the_group(saver, folder_mode):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "lab.json"
        path.write_text("old")
        for place, mode in ((folder, folder_mode), (path, 0o660)):
            os.chown(place, FIRST, LAB)
            os.chmod(place, mode)
        become = f"os.setgroups([{LAB}]); os.setgid({saver}); os.setuid({saver});"
        assert save_in_another_process(path, "new", become).stderr == b""
        after = path.stat()
        assert (after.st_uid, after.st_gid, stat.S_IMODE(after.st_mode)) == (FIRST, LAB, 0o660)
        assert path.read_text() == "new" and os.listdir(folder) == ["lab.json"]


def test_a_full_disk_leaves_a_linked_file_as_it_was():
    def small_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    Path("file").write_text("old")
    os.link("file", "hard")
    done = save_in_another_process("file", "x" * 200, preexec_fn=small_disk)
    assert b"Nothing was replaced" in done.stderr
    assert {path.name: path.read_text() for path in Path().iterdir()} == {
        "file": "old",
        "hard": "old",
    }


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize("fault", [KeyboardInterrupt, MemoryError, OSError])
def test_a_save_that_fails_in_any_way_leaves_no_draft(monkeypatch, step, fault):
    def fail(*_):
        raise fault

    Path("s.json").write_text("old")
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(InputError if fault is OSError else fault):
        write_atomically("s.json", "new")
    assert Path("s.json").read_text() == "old" and not list(Path().glob("*.part"))


def test_a_save_clears_away_the_old_drafts_of_that_file_alone():
    drafts = [
        Path(f".{name}.part") for name in ("s.json.0123abcd", "s.json.4567abcd", "t.0123abcd")
    ]
    for draft, age in zip(drafts, (3600, 0, 3600), strict=True):
        draft.touch()
        os.utime(draft, (0, draft.stat().st_mtime - age))
    write_atomically("s.json", "new")
    assert [draft.exists() for draft in drafts] == [False, True, True]
