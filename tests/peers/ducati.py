"""Ducati's analysers, from revisions 10 and 16 of their Modbus manual.

Addresses in this file are wire addresses: one less than the manual's.
"""

from dataclasses import dataclass
from enum import Enum
from typing import ClassVar

from pymodbus.constants import ExcCodes
from pymodbus.pdu import ModbusPDU
from pymodbus.pdu.bit_message import ReadCoilsResponse, WriteSingleCoilResponse
from pymodbus.pdu.other_message import ReadExceptionStatusResponse
from pymodbus.pdu.register_message import WriteSingleRegisterResponse

from .meter import Kind, Meter, Reading, require, within

INVALID = 0xFFFF_FFFF
HERTZ = Kind("Hz", "0.1", 499)
LINE_VOLTS = Kind("V", "1", 396, 3, unavailable=INVALID)
PHASE_VOLTS = Kind("V", "1", 227, 3, unavailable=INVALID)
AMPS = Kind("A", "0.01", 480, 17, unavailable=INVALID)
POWER_FACTOR = Kind("", "0.01", unavailable=200)
WATTS = Kind("W", "1", 70_001, 131, unavailable=INVALID)
VOLT_AMPS = Kind("VA", "1", 90_002, 137, unavailable=INVALID)
VARS = Kind("var", "1", 30_003, 139, unavailable=INVALID)
# Above 2^31, to catch a counter taken as signed.
WATT_HOURS = Kind("Wh", "10", 3_000_000_001, 1_234_567, unavailable=INVALID)
VAR_HOURS = Kind("varh", "10", 20_000_003, 234_571, unavailable=INVALID)
VOLT_AMP_HOURS = Kind("VAh", "10", 50_000_007, 345_677, unavailable=INVALID)
CREST_FACTOR = Kind("", "0.01", 103, 3, unavailable=INVALID)
THD = Kind("%", "0.1", 21, 13, unavailable=INVALID)
HARMONIC = Kind("%", "0.1", 101, 4, words=1, unavailable=0xFFFF)
ALPHA = Kind("", "1", 100_003, 1009)
PART = Kind("", "1", -15_000, 83, words=1, unavailable=0x7FFF)
NUMBER = Kind()
MINUTES = Kind("min")

VT_RATIO, CT_RATIO, AVERAGING = SETTINGS = (149, 151, 153)
MIX = range(199, 211, 2)
TOTALS = {3, 17, 25, 33, 35, 37, 57, 59, 61, 81, 83, 85, 105, 113, 121}
LINE_1 = {11, 19, 27, 39, 45, 51, 63, 69, 75, 87, 93, 99, 107, 115}
AVERAGES_AND_PEAKS = [
    *(address for total in (33, 57, 81) for address in (total + 2, total + 4)),
    *(address for total in (33, 57, 81) for address in range(total + 12, total + 24, 2)),
    121,
    *range(135, 149, 2),
]


class Series(Enum):
    MACH_SMART = r"Mach\s*Smart"
    SMART_96 = r"Smart\s*96(?!\s*Più)"
    SMART_PIU = r"Smart\s*Più"
    SMART_96_PIU = r"Smart\s*96\s*Più"
    DUCA47 = r"DUCA\s*47"
    LCD = r"^DUCA-LCD 485$"
    LCD96_IO = r"^DUCA-LCD96 485-IO$"
    LCD96_RELAY = r"^DUCA-LCD96 485-RELE$"


@dataclass(frozen=True)
class Model:
    series: Series
    identifier: int
    firmware: int  # in hundredths
    outputs: tuple[int, ...] = ()
    counts_apparent_energy: bool = False
    single_phase: bool = False


class Ducati(Meter):
    functions: ClassVar[set[int]] = {0x01, 0x03, 0x05, 0x06, 0x07, 0x11}

    def __init__(self, model: Model, variant: int) -> None:
        self.series, self.firmware, self.single_phase = model.series, model.firmware, model.single_phase
        self.is_mach = self.series is Series.MACH_SMART
        self.is_piu = self.series in (Series.SMART_PIU, Series.SMART_96_PIU)
        self.is_lcd = self.series in (Series.LCD, Series.LCD96_IO, Series.LCD96_RELAY)
        super().__init__(self.series.value, variant, 2 * self._most_measures(), fill=0xFFFF)
        if self.firmware >= 256 or self.is_lcd or self.series is Series.DUCA47:
            self.identity = bytes([model.identifier, *self.firmware.to_bytes(2, "big"), 0])
        else:
            self.identity = bytes([model.identifier, 0xFF, 0, self.firmware])
        self.outputs = dict.fromkeys(model.outputs, False)
        self.alarms: list[int] = []
        self.was_reset = True
        self.menu_locked = False
        self.mix = [2, 4, 6, 8, 10, 12] if self.is_piu and self.firmware >= 303 else []
        self.settings = {VT_RATIO: 2, CT_RATIO: 40, AVERAGING: 15}
        self.has_high_settings = not (self.is_mach and self.firmware < 111)

        self._add_common(VOLT_AMP_HOURS if model.counts_apparent_energy else VAR_HOURS)
        if self.is_piu and self.firmware >= 310:
            self.add(CREST_FACTOR, 123)
            self.add(CREST_FACTOR, 129)
        if self.is_lcd:
            self._add_lcd()
        if self.series is Series.LCD:
            self._add_harmonics()
        self._publish()

    def _most_measures(self) -> int:
        if self.is_mach and self.firmware < 107:
            return 1
        if self.is_mach or self.series is Series.SMART_96:
            return 12
        return 14 if self.is_piu and self.firmware < 303 else 24

    def _add_common(self, second_energy: Kind) -> None:
        self.add(HERTZ, 1)
        self.add(LINE_VOLTS, 3, 4)
        self.add(PHASE_VOLTS, 11, 3)
        self.add(AMPS, 17, 4)
        total_is_unsigned = self.is_mach or self.series is Series.SMART_96
        self.put(POWER_FACTOR, 25, 91 if total_is_unsigned else -91, -87, 95, None)
        self.add(WATTS, 33, 12)
        self.add(VOLT_AMPS, 57, 12)
        self.add(VARS, 81, 12)
        self.add(WATT_HOURS, 105, 4)
        self.add(second_energy, 113, 4)
        self.add(WATTS, 121)
        if self.single_phase:
            self.clear(*self._other_phases())

    def _add_lcd(self) -> None:
        self.add(CREST_FACTOR, 123, 6)
        self.add(WATTS, 135, 3)
        self.add(VOLT_AMPS, 141, 4)
        if self.series is not Series.LCD96_RELAY:
            for address, kind in {155: WATTS, 157: VARS, 159: WATT_HOURS, 161: VAR_HOURS}.items():
                self.add(kind, address)
        self.add(AMPS, 163)
        for address, kind in {165: VOLT_AMP_HOURS, 173: WATT_HOURS, 181: VAR_HOURS}.items():
            self.add(kind, address, 4)
        self.add(VOLT_AMP_HOURS, 189, 4)
        # Only these models export. Two variants between them make every signed register negative.
        signed = [*range(33, 57, 2), *range(81, 105, 2), 121, 135, 137, 139]
        self.negate(*signed[self.variant % 2 :: 2])
        self.counts[133] = None

    def _add_harmonics(self) -> None:
        self.add(THD, 211, 6)
        for channel in range(6):
            self.add(HARMONIC, 999 + 100 * channel, 32)
        for phase in range(3):
            self.add(ALPHA, 1599 + 200 * phase, 2)
            self.add(PART, 1603 + 200 * phase, 4 * 31)
        self.counts.update(dict.fromkeys([215, 1405, 1430, 2003, 2004]))
        # As a part, FFFF is minus one and not a marker.
        self.counts[1610] = -1

    def _other_phases(self) -> set[int]:
        return set(range(3, 123, 2)) - TOTALS - LINE_1

    def _publish(self) -> None:
        if self.has_high_settings:
            for address, count in self.settings.items():
                self.put(MINUTES if address == AVERAGING else NUMBER, address, count)
        for slot, measure in zip(MIX, self.mix, strict=False):
            self.put(Kind(unavailable=INVALID), slot, self.counts.get(measure - 1))

    def readings(self) -> dict[int, Reading]:
        self._publish()
        readings = super().readings()
        if not self.has_high_settings:
            readings |= {address: Reading(None, "", optional=True) for address in SETTINGS}
        if self.single_phase:
            # The manual does not say whether a single-phase meter fills in the three-phase totals.
            for address in TOTALS:
                readings[address].optional = True
            for address in self._other_phases():
                del readings[address]
        return readings

    def encode(self, count: int, words: int) -> bytes:
        sign_and_magnitude = words == 2 and count < 0
        return super().encode(0x8000_0000 | -count if sign_and_magnitude else count, words)

    def allows_span(self, span: range) -> bool:
        return not (self.is_piu and self.firmware < 303) or span.stop <= max(self.kinds) + 2

    def serve(self, request: ModbusPDU) -> ModbusPDU:
        self._publish()
        match request.function_code:
            case 0x01:
                require(bool(self.outputs), ExcCodes.ILLEGAL_FUNCTION)
                require((request.address, request.count) == (0, 8))
                return ReadCoilsResponse(bits=[self.outputs.get(coil, False) for coil in range(8)])
            case 0x05:
                require(bool(self.outputs), ExcCodes.ILLEGAL_FUNCTION)
                require(request.address in self.outputs)
                self.outputs[request.address] = request.bits[0] or request.address in self.alarms
                return WriteSingleCoilResponse(address=request.address, bits=request.bits)
            case 0x06:
                self._preset(request.address, request.registers[0])
                return WriteSingleRegisterResponse(address=request.address, registers=request.registers)
            case 0x07:
                status, self.was_reset = int(self.was_reset), False
                return ReadExceptionStatusResponse(status=status)
        return super().serve(request)

    def _preset(self, address: int, value: int) -> None:
        if address in (1, 3, 5) or (address in SETTINGS and self.has_high_settings):
            setting = address if address in SETTINGS else address + 148
            self.settings[setting] = within(value, 1, self._highest(setting))
        elif address == 7:
            require(value in (5, 10), ExcCodes.ILLEGAL_VALUE)
            self.clear(*AVERAGES_AND_PEAKS)
            if value == 10:
                self.clear(*(address for address, kind in self.kinds.items() if kind.unit.endswith("h")))
        elif address == 13:
            self.unit = within(value, 1, 247)
        elif address == 15 and not self.is_lcd and self.series is not Series.DUCA47:
            self.menu_locked = bool(within(value, 0, 1))
        else:
            require(bool(self.mix) and address in range(17, 29, 2))
            self.mix[(address - 17) // 2] = within(value, 2, 154)

    def _highest(self, setting: int) -> int:
        if setting == VT_RATIO:
            return 600 if self.is_lcd else 400 if self.is_mach else 500
        if setting == CT_RATIO:
            return 2000 if self.is_lcd else 1250 if self.is_piu and self.firmware >= 312 else 1000
        return 60

    def state(self) -> dict[str, object]:
        return {
            "outputs": self.outputs,
            "menuLocked": self.menu_locked,
            "mix": self.mix,
            "settings": self.settings,
        }
