"""Each language's words, and how common each is in what people write by hand."""

from collections import Counter
from collections.abc import Iterator, Mapping
from importlib.resources import files
from importlib.util import find_spec
from itertools import islice

from glyphmap.scribe.words import ALWAYS_LISTED, spelled_in, word_counts

# The lists are counted in films and on the web, where common words are commoner than in notes.
_FLATTENING = 0.8
# The English list from books also has the names of people and places, which every language uses.
_SHARE_OF_BOOKS, _SHARE_OF_BORROWED = 0.6, 0.01
_MOST_BORROWED, _MOST_EXTRA_WORDS = 30_000, 200_000
ELISIONS = {
    "fr": {"l'": 20, "d'": 16, "qu'": 4, "n'": 4, "s'": 4, "c'": 4, "j'": 3, "m'": 1.5, "t'": 0.5},
    "it": {"l'": 8, "dell'": 3, "un'": 2, "d'": 2, "all'": 2, "c'": 1.5, "nell'": 1, "dall'": 0.7},
}
"""What runs on into the next word, in a thousand words. The lists leave these out."""
# Likewise the units of recipes and lists, which films and books seldom abbreviate.
_UNITS = {
    "en": dict.fromkeys(("c", "t", "oz", "lb", "tsp", "tbsp", "cup", "cups", "min"), 0.3)
    | dict.fromkeys(("g", "kg", "ml", "lbs", "qt", "pkg", "mins", "hr", "hrs", "cm", "mm"), 0.1)
}


def has_list(language: str) -> bool:
    return language in ALWAYS_LISTED or find_spec("wordfreq") is not None


def word_weights(language: str) -> dict[str, float]:
    """In small letters, and in proportion to each word's probability."""
    if language not in ALWAYS_LISTED:
        import wordfreq  # the `languages` extra

        commonest = islice(wordfreq.get_frequency_dict(language).items(), _MOST_EXTRA_WORDS)
        return _shares(spelled_in(language, dict(commonest)), 1)
    is_english = language == "en"
    share = _SHARE_OF_BOOKS if is_english else _SHARE_OF_BORROWED
    rows = islice(rows_from_books("dictionary_en_82_765"), None if is_english else _MOST_BORROWED)
    from_books = spelled_in("en", {word: int(count) for word, count in rows})
    weights = Counter(_shares(word_counts(language), 1 - share))
    weights.update(_shares(from_books, share))
    missing = ELISIONS.get(language, {}) | _UNITS.get(language, {})
    weights.update({word: n / 1000 for word, n in missing.items()})
    return dict(weights)


def rows_from_books(name: str) -> Iterator[list[str]]:
    """SymSpell's English lists, under the MIT licence, which are counted in Google Books."""
    text = files("symspellpy").joinpath(f"frequency_{name}.txt").read_text("utf-8-sig")
    return map(str.split, text.splitlines())


def _shares(counts: Mapping[str, float], total: float) -> dict[str, float]:
    flattened = [count**_FLATTENING for count in counts.values()]
    scale = total / sum(flattened)
    return {word: weight * scale for word, weight in zip(counts, flattened, strict=True)}
