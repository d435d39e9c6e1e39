"""Cases: one analysis of one record, and the links that share it."""
