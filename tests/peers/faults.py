"""What a faulty line makes of a reply."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

from .meter import with_crc
from .wire import Burst

PIECE_GAP = 0.033
JUNK = bytes.fromhex("fe 1f 03 7c e0")


@dataclass
class Fault:
    """Strikes every nth request (to `unit`, if given), at most `times` times."""

    kind: str
    every: int = 1
    times: int | None = None
    unit: int | None = None
    seen: int = 0

    def __post_init__(self) -> None:
        if self.kind not in (*DISTORTIONS, "echo", "late", "overtaken"):
            raise ValueError(f"no fault is called {self.kind}")

    def strikes(self, unit: int) -> bool:
        if self.unit not in (None, unit):
            return False
        self.seen += 1
        return self.seen % self.every == 0 and (self.times is None or self.seen <= self.every * self.times)


def with_other_values(frame: bytes, unit: int) -> bytes:
    """A well-formed reply such as another meter would give."""
    body = bytearray([unit, *frame[1:-2]])
    if body[1] == 0x03:
        body[4::2] = bytes(byte ^ 0x15 for byte in body[4::2])
    return with_crc(bytes(body))


def flipped(frame: bytes, index: int, mask: int) -> bytes:
    return frame[:index] + bytes([frame[index] ^ mask]) + frame[index + 1 :]


def one_word_short(frame: bytes) -> bytes:
    if frame[1] != 0x03:
        return frame
    return with_crc(bytes([frame[0], frame[1], frame[2] - 2]) + frame[3:-4])


def four_bytes_a_register(frame: bytes) -> bytes:
    if frame[1] != 0x03:
        return frame
    return with_crc(bytes([frame[0], frame[1], 2 * frame[2]]) + bytes(frame[2]) + frame[3:-2])


def refusal_with(code: int) -> Callable[[bytes], bytes]:
    """In place of a write's acknowledgement."""
    return lambda frame: (
        with_crc(bytes([frame[0], frame[1] | 0x80, code])) if frame[1] in (0x06, 0x10) else frame
    )


def from_neighbour(frame: bytes) -> bytes:
    return with_other_values(frame, frame[0] % 247 + 1)


def twin_of(reply: Burst, start: float) -> Burst:
    return replace(reply, data=with_other_values(reply.data, reply.data[0]), start=start)


def in_pieces(reply: Burst, _: Burst) -> list[Burst]:
    # The first cut falls inside the header, and the last inside the CRC.
    cuts = [0, 2, len(reply.data) // 2 + 1, len(reply.data) - 1, len(reply.data)]
    return [
        replace(reply, data=reply.data[first:stop], start=reply.time_of(first) + index * PIECE_GAP)
        for index, (first, stop) in enumerate(pairwise(cuts))
    ]


def glitch(near: Burst, data: bytes, start: float) -> Burst:
    return Burst(data, start, near.setting, drives_line=False)


def echo_glued(reply: Burst, request: Burst) -> list[Burst]:
    start = reply.time_of(-len(request.data))
    return [replace(reply, data=request.data + reply.data, start=start, in_one_piece=True, drives_line=False)]


def junk_at_turnaround(reply: Burst, request: Burst) -> list[Burst]:
    junk = glitch(reply, JUNK, request.end)
    return [junk, replace(reply, start=max(reply.start, junk.end))]


def neighbour_first(reply: Burst, _: Burst) -> list[Burst]:
    stranger = replace(reply, data=from_neighbour(reply.data))
    return [stranger, replace(reply, start=stranger.time_of(len(stranger.data) + 4))]


Distortion = Callable[[Burst, Burst], list[Burst]]


def rewriting(change: Callable[[bytes], bytes]) -> Distortion:
    return lambda reply, _: [replace(reply, data=change(reply.data))]


# Each is given the reply and the request, and returns what goes on the wire.
DISTORTIONS: dict[str, Distortion] = {
    "echo-glued": echo_glued,
    "00-before": rewriting(lambda frame: b"\x00" + frame),
    "ff-before": rewriting(lambda frame: b"\xff" + frame),
    "00-after": lambda reply, _: [reply, glitch(reply, b"\x00", reply.end)],
    "ff-after": lambda reply, _: [reply, glitch(reply, b"\xff", reply.end)],
    "junk": junk_at_turnaround,
    "pieces": in_pieces,
    "flipped-bit": rewriting(lambda frame: flipped(frame, len(frame) - 3, 0x04)),
    "byte-count": rewriting(lambda frame: flipped(frame, 2, 0x80)),
    "word-short": rewriting(one_word_short),
    "wide-registers": rewriting(four_bytes_a_register),
    "write-accepted": rewriting(refusal_with(5)),
    "cut-off": rewriting(lambda frame: frame[: len(frame) // 2]),
    "lost": lambda _reply, _request: [],
    "other-unit": rewriting(from_neighbour),
    "other-unit-first": neighbour_first,
    "twin-collides": lambda reply, _: [reply, twin_of(reply, reply.start)],
    "twin-follows": lambda reply, _: [reply, twin_of(reply, reply.end)],
}
