"""Train the line finder on composed pages and real ones."""
