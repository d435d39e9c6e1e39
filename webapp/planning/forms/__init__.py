"""The forms: one module for each of the three tabs, and the field that they share."""
