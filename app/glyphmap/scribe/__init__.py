"""Synthetic handwriting: the shapes, a hand, a written line."""
