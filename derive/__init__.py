"""The symbolic stages, a module each. Nothing here knows C, files or a model's name."""
