"""Sets of samples, and where their labels come from."""
