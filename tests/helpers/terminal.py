"""The installed command in a real pseudo-terminal."""

import os
import sys
import time
from pathlib import Path

import pexpect
import pyte

POPTERM = str(Path(sys.executable).with_name("popterm"))


class Terminal:
    def __init__(self, *words, size=(80, 24), program=POPTERM, env=None, **spawn):
        self.screen = pyte.Screen(*size)
        self.stream = pyte.ByteStream(self.screen)
        self.received = b""
        self.child = pexpect.spawn(
            program, list(words), dimensions=size[::-1], env=os.environ | (env or {}), **spawn
        )
        self.child.delaybeforesend = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.child.close(force=True)

    @property
    def text(self):
        return "\n".join(line.rstrip() for line in self.screen.display)

    def read(self, seconds):
        try:
            data = self.child.read_nonblocking(65536, seconds)
        except pexpect.TIMEOUT:
            return b""
        self.received += data
        self.stream.feed(data)
        return data

    def until(self, condition, seconds=60):
        """Wait for text on the screen, or for a function to become true."""
        holds = condition if callable(condition) else lambda: condition in self.text
        deadline = time.monotonic() + seconds
        while not holds():
            assert time.monotonic() < deadline, f"waited for {condition!r} in:\n{self.text}"
            try:
                self.read(0.05)
            except pexpect.EOF:
                assert holds(), f"ended before {condition!r}:\n{self.text}"

    def send(self, keys):
        self.child.send(keys)

    def status(self):
        self.child.expect(pexpect.EOF, timeout=60)
        self.received += self.child.before
        self.child.close()
        return self.child.exitstatus
