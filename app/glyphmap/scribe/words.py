"""The languages, and their words. The lists are those of pyspellchecker, under the MIT licence."""

import codecs
import gzip
import json
import re
import string
from importlib.resources import files

ACCENTED = {
    "en": "",
    "de": "äöüß",
    "es": "áéíñóúü¿¡",
    "fr": "àâæçèéêëîïôœùûüÿ",
    "it": "àèéìòù",
    "nl": "áèéëíïóöúü",
    "pt": "àáâãçéêíóôõúü",
}
"""What each language needs beyond ASCII, less the capitals."""

# The lists come from film subtitles. Clear ink is read whatever it says, but doubtful ink must not
# be guessed to be one of these, which are in ROT13.
_SLURS = re.compile(
    codecs.decode(
        "(avtt(re|n)|snttbg|snt|xvxr|puvax|fcvp|tbbx|jrgonpx|genaal|phag|juber|fyhg|ergneq|artre)('?f)?",
        "rot13",
    )
)


def beyond_ascii(language: str) -> str:
    small = ACCENTED[language]
    return small + "".join(c.upper() for c in small if c not in "ß¿¡")


def word_counts(language: str) -> dict[str, int]:
    """How often each word was seen, in small letters. The rarest all have the same count."""
    packed = files("spellchecker").joinpath(f"resources/{language}.json.gz").read_bytes()
    spelled_with = set(string.ascii_lowercase + ACCENTED[language] + "'")
    counts: dict[str, int] = json.loads(gzip.decompress(packed))
    return {
        word: count
        for word, count in counts.items()
        if spelled_with.issuperset(word) and not _SLURS.fullmatch(word)
    }
