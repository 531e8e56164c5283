"""ABB's DMTME and M2M, from version 2.0 of their protocol specification."""

from collections.abc import Sequence
from typing import ClassVar

from pymodbus.constants import ExcCodes

from .meter import Kind, Meter, require, within

DMTME, M2M_MODBUS, M2M_ALARM, M2M_IO = 80, 57, 58, 59
NAMES = {DMTME: "DMTME-I-485", M2M_MODBUS: "M2M MODBUS", M2M_ALARM: "M2M ALARM", M2M_IO: "M2M I/O"}

LINE_VOLTS = Kind("V", "1", 395, 3)
PHASE_VOLTS = Kind("V", "1", 226, 3)
AMPS = Kind("A", "0.001", 71_234, 1013)
POWER_FACTOR = Kind("", "0.001", unavailable=2000)
WATTS = Kind("W", "1", 66_001, 211)
VARS = Kind("var", "1", 21_002, 223)
VOLT_AMPS = Kind("VA", "1", 80_003, 227)
WATT_HOURS = Kind("Wh", "100", 4_000_000_001, 1_111_117)
VAR_HOURS = Kind("varh", "100", 7_000_003, 111_119)
VOLT_AMP_HOURS = Kind("VAh", "100", 9_000_007, 111_121)
HERTZ = Kind("Hz", "0.001", 49_987)
CREST_FACTOR = Kind("", "0.01", 102, 3, unavailable=0)

# Rows are (address, kind, number of adjacent registers).
EVERY_MODEL = [
    (0x1000, LINE_VOLTS, 1),
    (0x1002, PHASE_VOLTS, 3),
    (0x1008, LINE_VOLTS, 3),
    (0x100E, AMPS, 4),
    (0x1026, VOLT_AMPS, 4),
    (0x102E, WATTS, 4),
    (0x1036, VARS, 4),
    (0x103E, WATT_HOURS, 1),
    (0x1040, VAR_HOURS, 1),
    (0x1046, HERTZ, 1),
    (0x1060, AMPS, 3),
    (0x1066, WATTS, 1),
    (0x1068, VOLT_AMPS, 1),
    (0x1070, WATTS, 1),
]
M2M_ONLY = [
    (0x1072, VOLT_AMPS, 1),
    (0x1074, WATT_HOURS, 3),
    (0x107A, VAR_HOURS, 3),
    (0x1080, WATTS, 1),
    (0x1082, CREST_FACTOR, 6),
    (0x108E, WATTS, 3),
    (0x1094, VOLT_AMPS, 4),
    (0x10A4, AMPS, 1),
    (0x10A6, VOLT_AMP_HOURS, 4),
    (0x10AE, WATT_HOURS, 4),
    (0x10B6, VAR_HOURS, 4),
    (0x10BE, VOLT_AMP_HOURS, 4),
]
PULSE_INPUTS = [(0x109C, WATTS, 1), (0x109E, VARS, 1), (0x10A0, WATT_HOURS, 1), (0x10A2, VAR_HOURS, 1)]
SIGNED_POWERS = [*range(0x102E, 0x103E, 2), 0x1066, 0x1070, 0x1080, 0x108E, 0x1090, 0x1092]

CT_RATIO, VT_RATIO, PULSE_WEIGHT = 0x11A0, 0x11A2, 0x11A4
RESET_ENERGIES, RESET_MAXIMA, RESET_AVERAGES = 0x11B0, 0x11B2, 0x11B4
COMMAND_KEY = 0x55AA


class Abb(Meter):
    functions: ClassVar[set[int]] = {0x03, 0x10, 0x11}

    def __init__(self, identifier: int, variant: int) -> None:
        super().__init__(f"^{NAMES[identifier]}$", variant, most_words=48)
        self.identity = bytes([identifier, 0x00, 0x70, 0x00])
        is_m2m = identifier != DMTME
        rows = EVERY_MODEL + (M2M_ONLY if is_m2m else []) + (PULSE_INPUTS if identifier == M2M_IO else [])
        for address, kind, repeat in rows:
            self.add(kind, address, repeat)
        self.put(POWER_FACTOR, 0x1016, 912, -873, 954, None, -925, 886, -967, None)
        self.put(Kind(), CT_RATIO, 20, 4, 3)
        self.highest = {CT_RATIO: 2000 if is_m2m else 1250, VT_RATIO: 600 if is_m2m else 500, PULSE_WEIGHT: 4}
        if is_m2m:
            self.negate(*SIGNED_POWERS[variant % 2 :: 2])
            self.counts[0x108C] = None
        else:
            # The top bit is no sign on a DMTME.
            self.counts[0x1066] = 0x8000_1234

    def write(self, address: int, words: Sequence[int]) -> None:
        if address in (RESET_ENERGIES, RESET_MAXIMA, RESET_AVERAGES):
            require(list(words) == [address, COMMAND_KEY], ExcCodes.ILLEGAL_VALUE)
            self.clear(*self._cleared_by(address))
            return
        require(len(words) % 2 == 0)
        values = {address + at: words[at] << 16 | words[at + 1] for at in range(0, len(words), 2)}
        require(values.keys() <= self.highest.keys())
        self.counts.update({at: within(value, 1, self.highest[at]) for at, value in values.items()})

    def _cleared_by(self, command: int) -> list[int]:
        if command == RESET_ENERGIES:
            return [address for address, kind in self.kinds.items() if kind.unit.endswith("h")]
        if command == RESET_MAXIMA:
            return [*range(0x1060, 0x106A, 2), 0x1080, *range(0x108E, 0x109C, 2)]
        return [0x1070, 0x1072]
