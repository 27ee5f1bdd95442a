"""Cut a line into characters by trial, for the models that the line network cannot serve."""
