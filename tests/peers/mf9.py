"""Schrack's MF9, from its protocol manual."""

from collections.abc import Sequence
from decimal import Decimal
from enum import Enum

from pymodbus.constants import ExcCodes

from .meter import RAW_WORD, Kind, Meter, Reading, require, within

PHASE_VOLTS = Kind("V", "0.001", 228_123, 517)
LINE_VOLTS = Kind("V", "0.001", 398_456, 619)
AMPS = Kind("A", "0.001", 70_321, 1021)
THD = Kind("%", "0.1", 23, 7, words=1)
# The scale of these five follows the transformer ratio.
RATIO_WATTS = Kind("W", "1", 1_500_001, 10_007)
RATIO_VARS = Kind("var", "1", 600_002, 10_009)
RATIO_VOLT_AMPS = Kind("VA", "1", 1_900_003, 10_037)
RATIO_WATT_HOURS = Kind("Wh", "1", 12_345_678, 1_010_101)
RATIO_VAR_HOURS = Kind("varh", "1", 3_456_789, 1_010_103)
WATTS = Kind("W", "1", 140_001, 307)
VARS = Kind("var", "1", 70_002, 311)
VOLT_AMPS = Kind("VA", "1", 180_003, 313)
LOW_WATT_HOURS = Kind("Wh", "1", 700_001, 10_103)
LOW_VAR_HOURS = Kind("varh", "1", 300_002, 10_111)
HIGH_ENERGY = Kind("", "1", 4301, 37)
HUNDREDTHS_WORD = Kind("", "0.01", words=1)

# Rows are (address, kind, number of adjacent registers).
MEASURES = [
    (0x1000, PHASE_VOLTS, 3),
    (0x1006, AMPS, 4),
    (0x100E, LINE_VOLTS, 3),
    (0x101C, RATIO_WATT_HOURS, 1),
    (0x101E, RATIO_VAR_HOURS, 1),
    (0x1020, RATIO_WATT_HOURS, 1),
    (0x1022, RATIO_VAR_HOURS, 1),
    (0x1026, Kind("Hz", "0.1", 498, words=1), 1),
    (0x1027, RATIO_WATTS, 2),
    (0x102B, Kind("min", "1", 7, words=1), 1),
    (0x102C, RATIO_WATTS, 3),
    (0x1035, RATIO_VARS, 3),
    (0x103E, RATIO_VOLT_AMPS, 3),
    (0x104A, THD, 6),
    (0x1050, AMPS, 7),
    (0x105E, PHASE_VOLTS, 6),
    (0x106E, Kind("h", "1", 40_123, words=1), 1),
    (0x1518, WATTS, 1),
    (0x151A, VARS, 1),
    (0x151C, WATTS, 3),
    (0x1522, VARS, 3),
    (0x1530, VOLT_AMPS, 1),
    (0x1720, WATTS, 1),
    (0x1722, VARS, 1),
    (0x1724, WATTS, 3),
    (0x172A, VARS, 3),
    (0x7500, THD, 6),
]
# Where an active, a reactive and an apparent power follow one another.
RATIO_POWER_TRIPLES = (0x1014, 0x1070, 0x1076)
FIXED_POWER_TRIPLES = (0x1532, 0x1538)
LOW_ENERGIES = [*range(0x1500, 0x1518, 4), *range(0x1700, 0x1720, 4)]
SIGN_OF = {
    0x1014: 0x101A,
    0x1016: 0x101B,
    **{0x102C + 2 * phase: 0x1032 + phase for phase in range(3)},
    **{0x1035 + 2 * phase: 0x103B + phase for phase in range(3)},
}
WRAPS_OF = {0x101C + 2 * index: 0x1540 + index for index in range(4)}
HOLES = {*range(0x106A, 0x106E), *range(0x1201, 0x1204), 0x153E, 0x153F}

CT_RATIO, CT_RATIO_COPY = 0x0100, 0x1200
RESET, SAVE, UNLOCK, REVERT = 0x2400, 0x2600, 0x2700, 0x2800
UNLOCK_KEY = 0x5AA5
SETUP_BLOCKS = {0x2000: [0, 5, 0, 3, 10, 1, 0, 0, 1, 1, 4, 0, 3, 2, 7, 0], 0x2200: [0] * 21 + [5, 2, 1]}
SETUP_CHOICES: dict[int, Sequence[int]] = {
    0x2005: range(2),
    0x200A: range(7),
    0x200B: (0, 3),
    **dict.fromkeys((0x200C, 0x200D, 0x200E), range(11)),
    0x2215: range(6),
    0x2216: range(7),
    0x2217: range(2),
}
SETUP_WORDS = [start + at for start, block in SETUP_BLOCKS.items() for at in range(len(block))]
CLEARED_BY_BIT = [
    [0x106E],
    [0x1029, 0x1076, 0x1078, 0x107A, 0x1538, 0x153A, 0x153C],
    [0x1064, 0x1066, 0x1068],
    [0x1056, 0x1058, 0x105A],
    [0x105E, 0x1060, 0x1062],
]


class WordOrder(Enum):
    """Which byte of a big-endian value is sent in each place."""

    BIG = (0, 1, 2, 3)
    LITTLE = (3, 2, 1, 0)
    SWAPPED = (2, 3, 0, 1)


class Mf9(Meter):
    oversize_code = ExcCodes.ILLEGAL_VALUE

    def __init__(
        self, order: WordOrder, ratio: int, variant: int, *, spans_holes: bool = True, sister: bool = False
    ) -> None:
        """A `sister` model sends hundredths at 0x1528, where the MF9 sends thousandths."""
        super().__init__("^MF9$", variant, most_words=120)
        self.order = order
        self.spans_holes = spans_holes
        self.unlocked = False
        self._add_measures()
        self.put(HUNDREDTHS_WORD, 0x1024, -87)
        self.put(HUNDREDTHS_WORD, 0x1044, 92, -78, 96)
        self.put(Kind("", "0.01"), 0x1730, -87, 92, -78, 96)
        if sister:
            self.put(Kind("", "0.01"), 0x1528, -87, 92, -78, 96)
        else:
            self.put(Kind("", "0.001"), 0x1528, -868, 921, -783, 964)
        fixed_words = {0x0300: [0x1114], 0x1025: [2], 0x1047: [1, 2, 0], 0x106F: [0], 0x1204: [0x1114, 1]}
        for address, words in {**fixed_words, 0x1540: [3, 0, 1, 2], **SETUP_BLOCKS}.items():
            self.put(RAW_WORD, address, *words)
        for address in (CT_RATIO, CT_RATIO_COPY):
            self.put(RAW_WORD, address, ratio)
        self.saved = self._settings()

    def _add_measures(self) -> None:
        for address, kind, repeat in MEASURES:
            self.add(kind, address, repeat)
        for starts, kinds in (
            (RATIO_POWER_TRIPLES, (RATIO_WATTS, RATIO_VARS, RATIO_VOLT_AMPS)),
            (FIXED_POWER_TRIPLES, (WATTS, VARS, VOLT_AMPS)),
        ):
            for start in starts:
                for index, kind in enumerate(kinds):
                    self.add(kind, start + 2 * index)
        for address in LOW_ENERGIES:
            self.add(LOW_VAR_HOURS if address & 4 else LOW_WATT_HOURS, address)
            self.add(HIGH_ENERGY, address + 2)
        # Over four variants, each sign word has a pattern of its own, so a mixed-up pair shows.
        for index, address in enumerate(SIGN_OF.values()):
            self.put(RAW_WORD, address, (8 + index) >> self.variant % 4 & 1)
        self.negate(*[*range(0x1518, 0x1528, 2), *range(0x1720, 0x1730, 2)][self.variant % 2 :: 2])

    def _settings(self) -> dict[int, int | None]:
        return {address: self.counts[address] for address in (CT_RATIO, CT_RATIO_COPY, *SETUP_WORDS)}

    def readings(self) -> dict[int, Reading]:
        readings = super().readings()
        ratio = self.count(CT_RATIO)
        for address, kind in self.kinds.items():
            if kind in (RATIO_WATTS, RATIO_VARS, RATIO_VOLT_AMPS):
                sign = -1 if address in SIGN_OF and self.count(SIGN_OF[address]) else 1
                readings[address].value = sign * self.count(address) * Decimal("0.01" if ratio < 5000 else 1)
        for address, wraps in WRAPS_OF.items():
            count = self.count(address) + self.count(wraps) * 100_000_000
            readings[address].value = Decimal(count * 10 ** len(str(ratio)))
        for address in LOW_ENERGIES:
            readings[address].value = Decimal(self.count(address) + self.count(address + 2) * 1_000_000)
            del readings[address + 2]
        for address in {0x106F, *SETUP_WORDS} - SETUP_CHOICES.keys():
            del readings[address]
        return readings

    def encode(self, count: int, words: int) -> bytes:
        data = super().encode(count, words)
        return bytes(data[at] for at in self.order.value) if words == 2 else data

    def allows_span(self, span: range) -> bool:
        return all(self.lists(address) or (self.spans_holes and address in HOLES) for address in span)

    def write(self, address: int, words: Sequence[int]) -> None:
        was_unlocked, self.unlocked = self.unlocked, False
        require(address in (CT_RATIO, RESET, SAVE, UNLOCK, REVERT, *SETUP_BLOCKS))
        require(len(words) == len(SETUP_BLOCKS.get(address, [0])), ExcCodes.ILLEGAL_VALUE)
        require(words[0] == UNLOCK_KEY if address == UNLOCK else was_unlocked, ExcCodes.ILLEGAL_VALUE)
        if address == UNLOCK:
            self.unlocked = True
        elif address == CT_RATIO:
            self.counts[CT_RATIO] = self.counts[CT_RATIO_COPY] = within(words[0], 1, 9999)
        elif address == RESET:
            bits = within(words[0], 0, 0x1FF)
            self.clear(
                *(at for bit, cleared in enumerate(CLEARED_BY_BIT) if bits >> bit & 1 for at in cleared)
            )
        elif address == SAVE:
            self.saved = self._settings()
        elif address == REVERT:
            self.counts.update(self.saved)
        else:
            block = dict(enumerate(words, address))
            for at, word in block.items():
                require(word in SETUP_CHOICES.get(at, [word]), ExcCodes.ILLEGAL_VALUE)
            self.counts.update(block)

    def state(self) -> dict[str, object]:
        return {"unlocked": self.unlocked, "unsaved": self.saved != self._settings()}
