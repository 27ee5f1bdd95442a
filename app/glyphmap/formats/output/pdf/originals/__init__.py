"""Pages taken over from a PDF: with all that belongs to them, and nothing of the others."""
