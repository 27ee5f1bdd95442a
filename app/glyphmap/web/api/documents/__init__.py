"""The routes of a workspace's documents, with what they take and give."""

from glyphmap.web.api.documents import lines, pages, whole  # noqa: F401
