"""A pseudo-terminal that stands for a master's RS485 adapter."""

import contextlib
import fcntl
import os
import select
import struct
import termios
import tty
from typing import NamedTuple

TCGETS2 = 0x802C542A
TERMIOS2 = struct.Struct("4IB19s2I")


class Setting(NamedTuple):
    baud: int
    parity: str = "none"
    stop_bits: int = 1

    @property
    def character_time(self) -> float:
        return (9 + (self.parity != "none") + self.stop_bits) / self.baud

    def understands(self, other: "Setting") -> bool:
        """A receiver checks only the first stop bit, so their number need not agree."""
        return (self.baud, self.parity) == (other.baud, other.parity)


class Port:
    def __init__(self, name: str) -> None:
        self.name = name
        self.fd, far_end = os.openpty()
        tty.setraw(far_end)
        self.path = os.ttyname(far_end)
        # With the far end closed, a hang-up tells that no program has the port open.
        os.close(far_end)
        os.set_blocking(self.fd, False)
        self._hangup = select.poll()
        self._hangup.register(self.fd, select.POLLHUP)
        self.closed = False
        self.sending_until = 0.0
        # What it has received, and keeps until its latency timer runs out.
        self.kept = b""

    def setting(self) -> Setting:
        raw = fcntl.ioctl(self.fd, TCGETS2, bytes(TERMIOS2.size))
        input_flags, _, control_flags, *_, baud = TERMIOS2.unpack(raw)
        # Linux clears PARENB on a pty, but keeps the request to check parity.
        parity = "odd" if control_flags & termios.PARODD else "even"
        stop_bits = 2 if control_flags & termios.CSTOPB else 1
        return Setting(baud, parity if input_flags & termios.INPCK else "none", stop_bits)

    def is_open(self) -> bool:
        return not self.closed and not self._hangup.poll(0)

    def read(self) -> bytes:
        data = b""
        with contextlib.suppress(OSError):  # EAGAIN when drained, EIO after a hang-up
            while chunk := os.read(self.fd, 4096):
                data += chunk
        return data

    def write(self, data: bytes) -> None:
        with contextlib.suppress(BlockingIOError):  # a full buffer loses bytes, as a UART's does
            os.write(self.fd, data)

    def close(self) -> None:
        self.closed = True
        os.close(self.fd)
