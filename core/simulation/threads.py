"""Independent batches of work on all cores, with their results in order."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from threading import Event
from typing import Any, TypeVar

T = TypeVar("T")
R = TypeVar("R")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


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
