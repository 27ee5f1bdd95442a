"""The errors whose messages are written for the user."""

from collections.abc import Iterator
from contextlib import contextmanager

from pydantic import ValidationError


class InputError(ValueError):
    """The input cannot be used. The message says why."""


class NoInkError(InputError):
    """The picture shows blank paper."""


class LimitError(InputError):
    """The input is past a stated limit. The message gives the limit, and any setting for it."""

    def __init__(self, message: str, setting: str = ""):
        super().__init__(f"{message} ({setting_name(setting)})" if setting else message)


class NotFoundError(InputError):
    """The thing asked for does not exist, or is somebody else's."""


class ConflictError(InputError):
    """The request is sound, but cannot be met as things stand."""


class StorageError(Exception):
    """The database cannot be used just now."""


class BusyError(StorageError):
    """Nothing was done, and the same request is welcome in a moment."""


class StorageFullError(StorageError):
    """There is no room to write. Reading goes on."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put a place, such as a file and a line, before any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None


@contextmanager
def plain_validation() -> Iterator[None]:
    """Turn pydantic's report into an InputError about the first fault."""
    try:
        yield
    except ValidationError as error:
        fault = error.errors()[0]
        cause = fault.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            raise cause from None
        field = ".".join(map(str, fault["loc"]))
        message = fault["msg"][0].lower() + fault["msg"][1:]
        if fault["type"] == "extra_forbidden":
            message = "there is no such setting"
        elif isinstance(fault["input"], int | float | str) and field:
            message += f", not {quoted(fault['input'])}"
        raise InputError(f"{field}: {message}" if field else message) from None


def setting_name(field: str) -> str:
    return f"GLYPHMAP_{field.upper()}"


def quoted(value: object) -> str:
    """A user's value as a message may show it: short, and on one line."""
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    text = repr(value)
    return text if len(text) <= 40 else text[:39] + "…"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
