"""A workspace's documents: files, their pages, and the lines that were read or confirmed there."""
