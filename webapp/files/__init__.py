"""Stored files: never changed once written, and removed with the last thing that uses them."""
