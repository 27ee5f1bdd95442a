"""What is kept for each browser session: samples, models, keys and training runs."""
