"""Learners on plain arrays. Each is a generator that yields an `Epoch` at a time."""
