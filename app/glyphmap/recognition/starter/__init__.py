"""The starter map: the recipe that trains it, and the shipped weights."""

from importlib.resources import files

WEIGHTS = files(__name__) / "starter.npz"
