"""The languages that can be chosen, each by its own name."""

from typing import Any

from glyphmap.errors import InputError, quoted

LANGUAGES = {
    "en": "English",
    "de": "Deutsch",
    "es": "Español",
    "fr": "Français",
    "it": "Italiano",
    "nl": "Nederlands",
    "pt": "Português",
    "cs": "Čeština",
    "da": "Dansk",
    "fi": "Suomi",
    "hu": "Magyar",
    "nb": "Norsk",
    "pl": "Polski",
    "ro": "Română",
    "sv": "Svenska",
    "tr": "Türkçe",
    "none": "No language",
}


def parse_language(language: Any) -> str:
    if not isinstance(language, str) or language not in LANGUAGES:
        raise InputError(f"unknown language {quoted(language)}: choose from {', '.join(LANGUAGES)}")
    return language
