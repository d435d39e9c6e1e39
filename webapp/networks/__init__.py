"""Networks, their versions and their sensor sets."""
