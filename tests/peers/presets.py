"""The devices that a test can put on the line, by name."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar

from . import abb
from .conto import ContoD2
from .ducati import Ducati, Model, Series
from .meter import Meter
from .mf9 import Mf9, WordOrder

Preset = Callable[[int], Meter]


class Foreign(Meter):
    """Some other maker's device, which returns the same word from every address."""

    functions: ClassVar[set[int]] = {0x03, 0x11}

    def __init__(self, identity: bytes, fill: int, variant: int) -> None:
        super().__init__("^unknown$", variant, most_words=125, fill=fill)
        self.identity = identity
        self.answers_anywhere = True


class Unwilling(Foreign):
    """A device that refuses every function."""

    functions: ClassVar[set[int]] = set()


def answering_anywhere(preset: Preset) -> Preset:
    """The same meter with fill in place of exception 02, so that it answers in both brands' maps."""

    def build(variant: int) -> Meter:
        meter = preset(variant)
        meter.answers_anywhere = True
        return meter

    return build


DUCATI_MODELS = {
    "duca-lcd": Model(Series.LCD, 76, 105, outputs=(0, 1)),
    "duca-lcd96-io": Model(Series.LCD96_IO, 59, 210, outputs=(0, 1)),
    "duca-lcd96-rele": Model(Series.LCD96_RELAY, 58, 210, outputs=(0, 1, 2, 3)),
    "duca47": Model(Series.DUCA47, 80, 112),
    "smart-piu-kvah": Model(Series.SMART_PIU, 23, 312, outputs=(0, 1), counts_apparent_energy=True),
    "smart-piu-3.00": Model(Series.SMART_PIU, 21, 300, outputs=(0, 1)),
    "smart-96-piu-3.03": Model(Series.SMART_96_PIU, 25, 303),
    "smart-96": Model(Series.SMART_96, 15, 200, outputs=(4,)),
    "mach-smart-old": Model(Series.MACH_SMART, 9, 105),
    "mach-smart-single-phase": Model(Series.MACH_SMART, 13, 200, single_phase=True),
}

PRESETS: dict[str, Preset] = {
    **{name: partial(Ducati, model) for name, model in DUCATI_MODELS.items()},
    "duca47-anywhere": answering_anywhere(partial(Ducati, DUCATI_MODELS["duca47"])),
    "dmtme": partial(abb.Abb, abb.DMTME),
    "m2m-modbus": partial(abb.Abb, abb.M2M_MODBUS),
    "m2m-alarm": partial(abb.Abb, abb.M2M_ALARM),
    "m2m-io": partial(abb.Abb, abb.M2M_IO),
    "m2m-io-anywhere": answering_anywhere(partial(abb.Abb, abb.M2M_IO)),
    "conto-d2": ContoD2,
    "mf9": partial(Mf9, WordOrder.BIG, 20),
    "mf9-little-endian": partial(Mf9, WordOrder.LITTLE, 5),
    "mf9-swapped-words": partial(Mf9, WordOrder.SWAPPED, 400),
    "mf9-high-ratio": partial(Mf9, WordOrder.BIG, 5000),
    "mf9-refusing-holes": partial(Mf9, WordOrder.BIG, 4999, spans_holes=False),
    "mf9-sister": partial(Mf9, WordOrder.BIG, 100, sister=True),
    "foreign": partial(Foreign, b"\xb4\xffBoiler 7", 0x4242),
    "foreign-shared-identifier": partial(Foreign, bytes([abb.M2M_MODBUS, 0, 100, 0]), 0),
    "foreign-refusing": partial(Unwilling, b"", 0),
}
