"""MNIST's IDX files: one of pictures, and one of their labels."""

import math
import struct

import numpy as np

from glyphmap.errors import InputError, LimitError
from glyphmap.formats.sets import pixel_sets
from glyphmap.formats.shared.contents import Contents, Wanted
from glyphmap.formats.shared.file import File

# Two zero bytes, the type (here unsigned bytes), and how many dimensions follow.
_PICTURES, _LABELS = b"\0\0\x08\x03", b"\0\0\x08\x01"


def holds(file: File) -> bool:
    return file.data.startswith((_PICTURES, _LABELS))


def read(file: File, wanted: Wanted) -> Contents:
    if file.data.startswith(_LABELS):
        if not any(other.data.startswith(_PICTURES) for other in file.others):
            raise InputError(f"{file.name}: these are IDX labels: give the file of pictures too")
        return Contents(wanted.limits)
    if next(other for other in file.others if other.data == file.data) is not file:
        return Contents(wanted.limits)  # some downloads hold each file twice
    pictures = _array(file)
    count, height, width = pictures.shape
    if count > wanted.limits.max_samples:
        most = wanted.limits.max_samples
        raise LimitError(
            f"{file.name}: it has {count:,} pictures; the limit is {most:,} samples",
            setting="max_samples",
        )
    if height not in pixel_sets.SIDES or width not in pixel_sets.SIDES:
        raise InputError(f"{file.name}: its pictures are {width}×{height}; a side may be 5 to 256")
    partner = _labels_for(file, count) if wanted.needs_labels else None
    labels = list(map(str, _array(partner).tolist())) if partner else [None] * count
    rows = (
        (f"{file.name}, picture {number}", label, picture)
        for number, (label, picture) in enumerate(zip(labels, pictures, strict=True), 1)
    )
    return pixel_sets.as_contents(file, rows, partner.path.name if partner else "", wanted)


def _labels_for(file: File, count: int) -> File:
    candidates = [other for other in file.others if other.data.startswith(_LABELS)]
    fitting = [other for other in candidates if len(_array(other)) == count]
    partner = pixel_sets.nearest_by_name(file, fitting or candidates, "labels")
    # With two sets of one size, a missing file of labels must not be made up for by the other's.
    rivals = [other for other in file.others if other.data[:8] == file.data[:8]]
    owner = partner and fitting and pixel_sets.nearest_by_name(partner, rivals, "pictures")
    if partner is None or (owner and owner.data != file.data):
        raise InputError(
            f"{file.name}: its labels are in another IDX file: give both, or their folder"
        )
    if not fitting:
        raise InputError(
            f"{file.name}: it has {count:,} pictures, but {partner.path.name} has "
            f"{len(_array(partner)):,} labels"
        )
    return partner


def _array(file: File) -> np.ndarray:
    start = 4 + 4 * file.data[3]
    shape = struct.unpack(f">{file.data[3]}I", file.data[4:start].ljust(start - 4, b"\xff"))
    if len(file.data) != start + math.prod(shape):
        raise InputError(
            f"{file.name}: the IDX file is cut off or damaged: its header promises "
            f"{start + math.prod(shape):,} bytes, and it has {len(file.data):,}"
        )
    if not all(shape):
        raise InputError(f"{file.name}: the file is empty")
    return np.frombuffer(file.data, np.uint8, offset=start).reshape(shape)
