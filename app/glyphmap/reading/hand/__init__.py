"""A hand: the line network, tuned to one writer on lines whose text is known."""
