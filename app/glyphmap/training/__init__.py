"""What builds the shipped weights. Nothing else imports it, and only it needs PyTorch."""
