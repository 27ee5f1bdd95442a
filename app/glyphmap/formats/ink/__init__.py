"""Other programs' ink."""
