"""Public handwriting, opened and prepared for training."""
