"""Methods, the models that they train, and what is done with a model."""
