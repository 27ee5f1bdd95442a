"""Notebooks that Glyphmap cannot read, each with what to export instead."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import PurePosixPath

from glyphmap.errors import InputError


@dataclass(frozen=True)
class _Program:
    name: str
    export: str
    suffixes: tuple[str, ...] = ()
    """Of the file, or of one that it holds."""
    members: tuple[str, ...] = ()
    signatures: tuple[bytes, ...] = ()
    """Any of these is near its start."""


_PROGRAMS = (
    _Program("tldraw", "SVG", (".tldr",), signatures=(b'"tldrawFileFormatVersion"',)),
    _Program("Rnote", "SVG or .xopp", (".rnote",), signatures=(b'"engine_snapshot"',)),
    _Program("GoodNotes", "PDF", (".goodnotes",), ("index.notes.pb", "index.events.pb")),
    _Program(
        "reMarkable",
        "PDF or SVG",
        (".rm", ".rmdoc", ".rmn"),
        (),
        (b"reMarkable .lines", b"reMarkable lines"),
    ),
    _Program("Supernote", "PDF or PNG", signatures=(b"SN_FILE_VER_", b"SN_FILE_ASA_")),
    _Program("Samsung Notes", "PDF", (".sdocx", ".sdoc"), ("note.note", "pageIdInfo.dat")),
    _Program("Notability", "PDF", members=("Session.plist",)),
    _Program(
        "OneNote", "PDF", (".one", ".onepkg"), signatures=(b"\xe4\x52\x5c\x7b\x8c\xd8\xa7\x4d",)
    ),
)


def refuse(name: str, data: bytes = b"", members: Collection[str] = ()) -> None:
    """If it is one of them. `members` are the names in a ZIP, whose preview must not be read."""
    paths = [PurePosixPath(path) for path in (name, *members)]
    suffixes, names = {path.suffix.lower() for path in paths}, {path.name for path in paths}
    for program in _PROGRAMS:
        is_signed = any(signature in data[:2000] for signature in program.signatures)
        if (
            is_signed
            or suffixes.intersection(program.suffixes)
            or names.intersection(program.members)
        ):
            raise InputError(
                f"{name}: this is {program.name}'s own format: export it as {program.export}"
            )
