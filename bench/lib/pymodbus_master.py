"""Polls with pymodbus, at its default settings, until it is stopped.

Usage: pymodbus_master.py PORT BAUD UNIT ADDRESS:COUNT...
Prints [address, word...] whenever a read returns something new.
"""

import contextlib
import itertools
import logging
import sys

from pymodbus.client import ModbusSerialClient
from pymodbus.exceptions import ModbusException


def main(port: str, baud: str, unit: str, *plan: str) -> None:
    logging.disable()
    master = ModbusSerialClient(port, baudrate=int(baud))
    last: dict[int, list[int]] = {}
    for read in itertools.cycle(plan):
        address, count = map(int, read.split(":"))
        with contextlib.suppress(ModbusException):
            words = list(master.read_holding_registers(address, count=count, device_id=int(unit)).registers)
            if words and words != last.get(address):
                last[address] = words
                print([address, *words], flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
