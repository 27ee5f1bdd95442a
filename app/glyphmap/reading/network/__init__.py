"""The line network: what it sees, its layers, its training, and its tuning to one hand."""
