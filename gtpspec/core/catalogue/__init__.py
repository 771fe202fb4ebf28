"""The catalogue of requirements, read from the features. No second list exists."""
