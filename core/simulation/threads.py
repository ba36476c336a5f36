"""Independent batches of work on all cores, with their results in order."""

import math
import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath
from threading import Event
from typing import Any, TypeVar

T = TypeVar("T")
R = TypeVar("R")


def cores() -> int:
    """Those that this process may run on, or fewer where a container's quota allows less."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, math.ceil(min(allowed or 1, cpu_quota())))


def cpu_quota(root: Path = Path("/")) -> float:
    """The tightest quota, in cores, of this process's control groups and those above them."""
    try:
        memberships = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return math.inf
    quotas = [math.inf]
    for _, controllers, name in (line.split(":", 2) for line in memberships if line.count(":") > 1):
        if controllers and "cpu" not in controllers.split(","):
            continue
        group = PurePosixPath(name.lstrip("/"))
        top = root / "sys/fs/cgroup" / ("cpu" if controllers else "")
        quotas += [_quota_in(top / folder) for folder in (group, *group.parents)]
    return min(quotas)


def _quota_in(folder: Path) -> float:
    for names in (("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us")):  # versions 2 and 1
        with suppress(OSError, ValueError, ZeroDivisionError):
            quota, period = (int(w) for name in names for w in (folder / name).read_text().split())
            return quota / period if quota > 0 else math.inf
    return math.inf


@cache
def _libraries() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def in_order(
    work: Callable[[T, Event], R], items: Iterable[T], threads: int | None, tick: Callable[[], None]
) -> Generator[R, None, None]:
    """`tick` is called while waiting, and may raise to end it all; the event then tells the
    running batches to give up. Only a few results are held at a time."""
    threads, abandoned = threads or cores(), Event()
    waiting: deque[Future[R]] = deque()

    def next_result() -> R:
        tick()
        while not wait([waiting[0]], 0.1).done:
            tick()
        return waiting.popleft().result()

    # BLAS's own threads would only fight these for the cores.
    with _libraries().limit(limits=1, user_api="blas"), ThreadPoolExecutor(threads) as pool:
        try:
            for item in items:
                waiting.append(pool.submit(work, item, abandoned))
                if len(waiting) > 2 * threads:
                    yield next_result()
            while waiting:
                yield next_result()
        finally:
            abandoned.set()
            pool.shutdown(cancel_futures=True)
