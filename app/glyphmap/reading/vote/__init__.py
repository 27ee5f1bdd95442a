"""The map's say in a line of text."""
