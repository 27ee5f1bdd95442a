"""Glyphmap's own files."""
