"""The routes under /api/v1. Importing a module declares its endpoints."""

from glyphmap.web.api import files, keys, maps, reading, recognition, runs, samples, workspace

__all__ = ["files", "keys", "maps", "reading", "recognition", "runs", "samples", "workspace"]
