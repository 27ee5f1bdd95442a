"""The registry of methods. A new one is a module in this folder and a name in this list."""

from glyphmap.errors import InputError, quoted
from glyphmap.recognition.methods.backprop import Backprop
from glyphmap.recognition.methods.binary_som import BinarySom
from glyphmap.recognition.methods.classic import Classic
from glyphmap.recognition.methods.cosine_som import CosineSom
from glyphmap.recognition.methods.receptors import Receptors
from glyphmap.recognition.methods.som import Som
from glyphmap.recognition.model import Model

_REGISTERED: tuple[type[Model], ...] = (Som, Classic, CosineSom, BinarySom, Backprop, Receptors)
__all__ = ["METHODS", "BinarySom", "Classic", "Som", "method_named"]
METHODS = {method.method: method for method in _REGISTERED}


def method_named(name: object) -> type[Model]:
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"unknown method {quoted(name)}: choose from {', '.join(METHODS)}")
    return METHODS[name]
