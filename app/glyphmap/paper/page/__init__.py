"""A picture of a page to its writing."""
