"""A page to lines of writing, in reading order."""
