"""What the formats have in common: a file, its text, and what reading it gives."""
