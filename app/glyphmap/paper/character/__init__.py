"""A picture of one character to its ink. Stored models depend on every result here."""
