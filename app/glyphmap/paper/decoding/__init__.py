"""A picture file or a PDF to pixels."""
