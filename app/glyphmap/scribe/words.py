"""The languages, and their words. The lists are those of pyspellchecker, under the MIT licence."""

import codecs
import gzip
import json
import re
import string
from collections.abc import Mapping
from importlib.resources import files
from typing import TypeVar

ACCENTED = {
    "en": "",
    "de": "äöüß",
    "es": "áéíñóúü",
    "fr": "àâæçèéêëîïôœùûüÿ",
    "it": "àèéìòù",
    "nl": "áèéëíïóöúü",
    "pt": "àáâãçéêíóôõúü",
    "cs": "áčďéěíňóřšťúůýž",
    "da": "åæéø",
    "fi": "äåöšž",
    "hu": "áéíóöőúüű",
    "nb": "åæèéêòóôø",
    "pl": "ąćęłńóśźż",
    "ro": "ăâîșț",
    "sv": "äåéö",
    "tr": "âçğıîöşûü",
}
"""The small letters that each language needs beyond ASCII."""
ALWAYS_LISTED = ("en", "de", "es", "fr", "it", "nl", "pt")
"""The languages whose words come with every install."""
_OTHER_CHARACTERS = {"es": "¿¡", "fr": "«»", "tr": "İ"}

# The lists come from film subtitles. Clear ink is read whatever it says, but doubtful ink must not
# be guessed to be one of these, which are in ROT13. The second kind are ordinary words elsewhere.
_SLURS, _ENGLISH_SLURS = (
    codecs.decode(f"({words})('?f)?", "rot13")
    for words in (
        "avtt(re|n)|snttbg|jrgonpx|genaal|juber",
        "snt|xvxr|puvax|fcvp|tbbx|phag|fyhg|ergneq|artre",
    )
)
_Count = TypeVar("_Count")


def beyond_ascii(language: str) -> str:
    small = ACCENTED[language]
    capitals = "".join(c.upper() for c in small if not c.upper().isascii())
    return small + capitals + _OTHER_CHARACTERS.get(language, "")


def word_counts(language: str) -> dict[str, int]:
    """How often each word was seen, in small letters. The rarest all have the same count."""
    packed = files("spellchecker").joinpath(f"resources/{language}.json.gz").read_bytes()
    return spelled_in(language, json.loads(gzip.decompress(packed)))


def spelled_in(language: str, counts: Mapping[str, _Count]) -> dict[str, _Count]:
    """Less the words with other letters than the language's own, and slurs."""
    letters = set(string.ascii_lowercase + ACCENTED[language] + "'")
    slurs = f"{_SLURS}|{_ENGLISH_SLURS}" if language == "en" else _SLURS
    is_slur = re.compile(slurs).fullmatch
    return {word: n for word, n in counts.items() if letters.issuperset(word) and not is_slur(word)}
