"""Train the line network on the scribe's lines. Only `make network` needs this, and PyTorch."""
