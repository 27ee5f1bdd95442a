"""The model file: an .npz without pickle, holding a JSON header and the arrays that it names."""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from functools import cache, partial
from tokenize import TokenError
from typing import Any, TypeVar

import numpy as np
from pydantic import ConfigDict, TypeAdapter

from glyphmap.errors import InputError, LimitError, quoted
from glyphmap.ink.drawing import Drawing
from glyphmap.limits import DEFAULT_LIMITS, Limits, megabytes
from glyphmap.recognition.labels import parse_label
from glyphmap.recognition.model import Model

FORMAT_VERSION = 3
HEADER = "glyphmap-model.npy"

ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, KeyError)
"""What reading a damaged, encrypted or oddly compressed ZIP can raise."""

_HAND = "hand"
_LARGEST_WEIGHT = 1e6
_LARGEST_HEADER = 4_000_000
_M = TypeVar("_M", bound=Model)


def pack(model: Model) -> bytes:
    """The same model always gives the same bytes."""
    arrays: dict[str, np.ndarray] = {}

    def plain(value: Any, name: str) -> Any:
        if isinstance(value, np.ndarray):
            arrays[name] = value
            return {"array": name}
        if is_dataclass(value):
            parts = {f.name: getattr(value, f.name) for f in fields(value) if f.name != _HAND}
            return {k: plain(part, f"{name}.{k}") for k, part in parts.items() if part is not None}
        if isinstance(value, tuple):
            return [plain(item, f"{name}.{index}") for index, item in enumerate(value)]
        return value

    header = {
        "format_version": model.format_version,
        "method": model.method,
        "features": model.features,
        "model": plain(model, "model"),
    }
    if model.hand:
        header[_HAND], arrays[_HAND] = _HAND, np.frombuffer(model.hand, np.uint8)
    return packed_arrays(HEADER, header, arrays)


def unpack(data: bytes, methods: Mapping[str, type[_M]], limits: Limits = DEFAULT_LIMITS) -> _M:
    """Its hand, if it has one, is not looked into."""
    with opened_arrays(data, HEADER, "model", limits) as (header, weights):
        check_format_version(header["format_version"], FORMAT_VERSION)
        method = methods.get(header["method"])
        if method is None or header["features"] != method.features:
            raise InputError(
                f"it needs the method {quoted(header['method'])} with the features "
                f"{quoted(header['features'])}, which this release lacks: upgrade Glyphmap"
            )
        parts = json.loads(
            json.dumps(header["model"]),
            object_hook=lambda o: weights(o["array"]) if "array" in o else o,
        )
        hand = None
        if _HAND in header:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                hand = _read_array(archive, f"{header[_HAND]}.npy").tobytes()
        model: _M = _adapter(method).validate_python([{**parts, _HAND: hand}])[0]
        _check(model, limits)
        return model


def packed_arrays(
    header_name: str,
    header: Mapping[str, Any],
    arrays: Mapping[str, np.ndarray],
    compresses: bool = True,
) -> bytes:
    members = {f"{name}.npy": array for name, array in arrays.items()}
    members[header_name] = np.frombuffer(json.dumps(header).encode(), np.uint8)
    compression = zipfile.ZIP_DEFLATED if compresses else zipfile.ZIP_STORED
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, array in members.items():
            member = io.BytesIO()
            np.save(member, array, allow_pickle=False)
            archive.writestr(zipfile.ZipInfo(name), member.getvalue(), compression, 1)
    return file.getvalue()


@contextmanager
def opened_arrays(
    data: bytes, header_name: str, noun: str, limits: Limits
) -> Iterator[tuple[Any, Callable[[str], np.ndarray]]]:
    """The header, and a way to get weights by name. Any fault in using them counts as damage."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, np.errstate(all="ignore"):
            check_unpacked_size(archive, limits)
            if header_name not in archive.namelist():
                raise InputError(f"this is not a Glyphmap {noun}")
            if archive.getinfo(header_name).file_size > _LARGEST_HEADER:
                raise ValueError("the header is too large")
            header = json.loads(_read_array(archive, header_name).tobytes())
            yield header, cache(partial(_read_weights, archive))
    except InputError:
        raise
    except (*ZIP_FAULTS, TypeError, IndexError, ArithmeticError, SyntaxError, TokenError):
        raise InputError(f"this is not a Glyphmap {noun}, or it is damaged or cut off") from None


def check_unpacked_size(archive: zipfile.ZipFile, limits: Limits) -> None:
    members = archive.infolist()
    # With other methods, zipfile unpacks without bound before it compares with the stated size.
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise InputError("the archive uses an unusual compression: save it as an ordinary ZIP")
    if sum(member.file_size for member in members) > limits.max_import_bytes:
        raise LimitError(
            f"unpacked, it is past the limit of {megabytes(limits.max_import_bytes)}",
            setting="max_import_bytes",
        )


def read_member(archive: zipfile.ZipFile, name: str) -> bytes:
    """At most the member's stated size, which `read` without a size does not ensure."""
    with archive.open(name) as member:
        return member.read(archive.getinfo(name).file_size + 1)


def check_format_version(version: object, newest: int) -> None:
    if not isinstance(version, int) or not 1 <= version <= newest:
        raise InputError(
            f"it has format version {quoted(version)}, and this release reads up to {newest}: "
            "upgrade Glyphmap"
        )


def _read_weights(archive: zipfile.ZipFile, name: str) -> np.ndarray:
    array = _read_array(archive, f"{name}.npy")
    if array.dtype.kind != "f" or not np.abs(array, dtype=float).max(initial=0) < _LARGEST_WEIGHT:
        raise ValueError("the weights are not ordinary numbers")
    return array


def _read_array(archive: zipfile.ZipFile, name: str) -> np.ndarray:
    """np.load would first allocate whatever shape a damaged header claims."""
    member = io.BytesIO(read_member(archive, name))
    np.lib.format.read_magic(member)
    shape, fortran_order, dtype = np.lib.format.read_array_header_1_0(member)
    flat = np.frombuffer(member.read(), dtype, math.prod(shape))
    return flat.reshape(shape, order="F" if fortran_order else "C")


@cache
def _adapter(method: type[Model]) -> TypeAdapter[Any]:
    # pydantic takes a config only for a container of dataclasses, not for one itself.
    return TypeAdapter(list[method], config=ConfigDict(arbitrary_types_allowed=True))  # type: ignore[valid-type]


def _check(model: Model, limits: Limits) -> None:
    """Refuse now whatever would fail on the first drawing."""
    model.check_size(limits)
    if any(parse_label(label) != label for label in model.labels):
        raise ValueError("a label is not in NFC")
    if model.labels:
        answer = model.recognize(Drawing.parse([[[0, 0], [5, 9], [9, 0]]]))
        json.dumps([answer.to_dict(), model.explain(answer)], allow_nan=False)
