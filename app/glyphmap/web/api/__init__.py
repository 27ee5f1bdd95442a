"""The routes under /api/v1. Importing a module declares its endpoints."""

from glyphmap.web.api import (  # noqa: F401
    binding,
    demonstration,
    documents,
    files,
    keys,
    lines,
    maps,
    reading,
    recognition,
    runs,
    samples,
    session,
    workspace,
)
