"""Read a PDF's trees of names and of numbers."""

from collections.abc import Iterator
from typing import Any

from glyphmap.formats.output.pdf.objects import array_at, resolved


def entries_of(tree: Any, key: str) -> Iterator[tuple[Any, Any]]:
    """`key` is Names or Nums. Values are left as they are, and a tree that loops is read once."""
    nodes, seen = [resolved(tree)], set()
    for node in nodes:  # the list grows by each node's kids
        if id(node) not in seen:
            seen.add(id(node))
            nodes += map(resolved, array_at(node, "Kids"))
            flat = array_at(node, key)
            pairs = zip(map(resolved, flat[::2]), flat[1::2], strict=False)
            yield from ((name, value) for name, value in pairs if resolved(value) is not None)
