"""IME's Conto D2, from revision B of its protocol manual."""

from collections.abc import Sequence

from pymodbus.constants import ExcCodes

from .meter import RAW_WORD, Kind, Meter, Reading, require

POWER, POWER_SIGN, PARTIAL_ENERGY, OPERATING_TIME = 0x2004, 0x2006, 0x200C, 0x200E
RESET = 0x00C8
RESET_BITS = {0x01: PARTIAL_ENERGY, 0x08: OPERATING_TIME}


class ContoD2(Meter):
    oversize_code = ExcCodes.ILLEGAL_VALUE

    def __init__(self, variant: int) -> None:
        super().__init__("^Conto D2$", variant, most_words=16)
        self.put(RAW_WORD, 0x0300, 0x13)
        self.add(Kind("V", "0.001", 231_456), 0x2000)
        self.add(Kind("A", "0.001", 12_345), 0x2002)
        self.add(Kind("W", "0.01", 265_723), POWER)
        self.put(RAW_WORD, POWER_SIGN, 1 - variant % 2)
        self.put(Kind("", "0.01", words=1), 0x2007, 93)
        self.put(RAW_WORD, 0x2008, 2)
        self.put(Kind("Hz", "0.1", words=1), 0x2009, 501)
        self.add(Kind("Wh", "100", 7_654_321, -7_000_003), 0x200A, 2)
        self.add(Kind("s", "1", 98_765_432), OPERATING_TIME)

    def readings(self) -> dict[int, Reading]:
        readings = super().readings()
        power = readings[POWER]
        if power.value and self.count(POWER_SIGN):
            power.value = -power.value
        return readings

    def allows_span(self, span: range) -> bool:
        return all(map(self.lists, span))

    def write(self, address: int, words: Sequence[int]) -> None:
        require(address == RESET and len(words) == 1)
        require(words[0] & ~sum(RESET_BITS) == 0, ExcCodes.ILLEGAL_VALUE)
        self.clear(*(register for bit, register in RESET_BITS.items() if words[0] & bit))
