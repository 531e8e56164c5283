"""An event loop that keeps time to some tens of microseconds. asyncio rounds its waits to milliseconds."""

import contextlib
import heapq
import itertools
import os
import select
import time
from collections.abc import Callable
from pathlib import Path

Action = Callable[[], None]
# Waking from sleep takes about this long, so an exact timer spins through the rest.
SPIN = 0.0003


def ask_for_prompt_wakeups() -> None:
    """Both need privileges that may be missing. The log's `lateMs` shows what was achieved."""
    with contextlib.suppress(OSError):
        Path("/proc/self/timerslack_ns").write_text("1")
    with contextlib.suppress(OSError):
        os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(10))


class Loop:
    def __init__(self) -> None:
        self._timers: list[tuple[float, int, bool, Action]] = []
        self._order = itertools.count()
        self._readers: dict[int, Action] = {}
        self._epoll = select.epoll()

    def at(self, when: float, action: Action, *, exact: bool = False) -> None:
        heapq.heappush(self._timers, (when, next(self._order), exact, action))

    def watch(self, fd: int, action: Action) -> None:
        """Edge-triggered, as a pty that nobody has open is always readable. `action` must drain `fd`."""
        self._readers[fd] = action
        self._epoll.register(fd, select.EPOLLIN | select.EPOLLET)

    def forget(self, fd: int) -> None:
        self._epoll.unregister(fd)
        del self._readers[fd]

    def run(self) -> None:
        while True:
            while self._timers and self._timers[0][0] <= time.monotonic():
                heapq.heappop(self._timers)[-1]()
            # select() takes microseconds, where epoll's own timeout is in milliseconds.
            if select.select([self._epoll], [], [], self._time_to_sleep())[0]:
                for fd, _ in self._epoll.poll(0):
                    if fd in self._readers:
                        self._readers[fd]()

    def _time_to_sleep(self) -> float | None:
        if not self._timers:
            return None
        when, _, exact, _ = self._timers[0]
        return max(0.0, when - time.monotonic() - (SPIN if exact else 0))
