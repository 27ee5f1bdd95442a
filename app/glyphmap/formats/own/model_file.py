"""A model's file, with its hand looked into as well."""

from dataclasses import replace

from glyphmap.formats.shared.contents import Contents, KeptHand, KeptModel
from glyphmap.limits import Limits
from glyphmap.reading.hand.stored import Hand
from glyphmap.recognition import archive
from glyphmap.recognition.methods import METHODS


def read(data: bytes, limits: Limits) -> Contents:
    model = archive.unpack(data, METHODS, limits)
    if model.hand is None:
        return Contents(limits, models=(KeptModel(model),))
    hand = KeptHand(model.hand, Hand.unpack(model.hand, limits).origin, imported=True)
    return Contents(limits, models=(KeptModel(replace(model, hand=None)),), hand=hand)
