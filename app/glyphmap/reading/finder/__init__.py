"""Find the lines of a picture in its pixels."""
