"""The shared pair of wires: bytes take time, every adapter hears them, and overlapping senders collide."""

import math
import random
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from .loop import Loop
from .port import Port, Setting

USB_FRAME = 0.001
EPSILON = 1e-7
# An FTDI hands over a full USB packet at once, and anything less when its latency timer runs out.
USB_PACKET = 62


@dataclass(eq=False)
class Burst:
    """Characters sent without a pause."""

    data: bytes
    start: float
    setting: Setting
    sender: Port | None = None
    in_one_piece: bool = False
    # False for an adapter's echo or a glitch, which cannot garble a frame.
    drives_line: bool = True

    def time_of(self, index: int) -> float:
        return self.start + index * self.setting.character_time

    @property
    def end(self) -> float:
        return self.time_of(len(self.data))


class Wire:
    def __init__(self, loop: Loop) -> None:
        self.ports: list[Port] = []
        self.latency = 0.0
        self._loop = loop
        self._bursts: list[Burst] = []
        self._last_heard = -math.inf
        self._noise = random.Random(0)

    def silence_before(self, when: float) -> float:
        """How long the line has been idle, as the adapters saw it. Negative in the middle of a burst."""
        ends = [burst.end for burst in self._bursts if burst.start <= when]
        return when - max([self._last_heard, *ends])

    def collided(self, burst: Burst) -> bool:
        return bool(self._rivals(burst, burst.start, burst.end))

    def send(self, burst: Burst, done: Callable[[float], None] | None = None) -> None:
        """`done` is given the time at which the last byte was handed over."""
        horizon = time.monotonic() - 3
        self._bursts = [other for other in self._bursts if other.end > horizon] + [burst]
        length = len(burst.data)
        # An adapter hands over what it has once a USB frame.
        piece = length if burst.in_one_piece else max(1, int(USB_FRAME / burst.setting.character_time))
        for first in range(0, length, piece):
            stop = min(first + piece, length)
            deliver = partial(self._deliver, burst, range(first, stop), done if stop == length else None)
            self._loop.at(burst.time_of(stop), deliver, exact=stop == length and burst.sender is None)

    def _rivals(self, burst: Burst, start: float, end: float) -> list[Burst]:
        return [
            other
            for other in self._bursts
            if other.start < end - EPSILON and other.end > start + EPSILON
            if other is not burst and other.drives_line and burst.drives_line
        ]

    def _deliver(self, burst: Burst, span: range, done: Callable[[float], None] | None) -> None:
        rivals = self._rivals(burst, burst.time_of(span.start), burst.time_of(span.stop))
        data = self._mix(burst, span, rivals) if rivals else burst.data[span.start : span.stop]
        # An adapter is deaf while it sends.
        senders = [other.sender for other in (burst, *rivals)]
        heard = [
            (port, self._as_heard(data, burst.setting, port.setting()))
            for port in self.ports
            if port not in senders and port.is_open()
        ]
        now = time.monotonic()
        for port, received in heard:
            self._hand_over(port, received)
        if burst.sender is None:
            self._last_heard = now
        if done:
            done(now)

    def _hand_over(self, port: Port, data: bytes) -> None:
        is_first = not port.kept
        port.kept += data
        if not self.latency or len(port.kept) >= USB_PACKET:
            self._flush(port)
        elif is_first:
            self._loop.at(
                math.ceil(time.monotonic() / self.latency) * self.latency, partial(self._flush, port)
            )

    def _flush(self, port: Port) -> None:
        data, port.kept = port.kept, b""
        if data and not port.closed:
            port.write(data)

    def _mix(self, burst: Burst, span: range, rivals: list[Burst]) -> bytes:
        """A zero from either driver wins. The burst queued first carries the mixture for both."""
        mixed = bytearray()
        for index in span:
            byte, middle = burst.data[index], burst.time_of(index) + burst.setting.character_time / 2
            active = [other for other in rivals if other.start <= middle < other.end]
            for other in active:
                byte &= other.data[int((middle - other.start) / other.setting.character_time)]
            if all(self._bursts.index(burst) < self._bursts.index(other) for other in active):
                mixed.append(byte)
        return bytes(mixed)

    def _as_heard(self, data: bytes, sent: Setting, listening: Setting) -> bytes:
        if listening.understands(sent):
            return data
        # A pty cannot report framing or parity errors, so a wrong setting gives junk alone.
        return self._noise.randbytes(math.ceil(len(data) * min(2, listening.baud / sent.baud)))
