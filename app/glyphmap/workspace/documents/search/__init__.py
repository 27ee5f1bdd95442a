"""Search: the terms of a line, the database's index of them, and the hits for a query."""
