"""Measurement files: from tables and COMTRADE to a `Recording`, and from there to a `Record`."""
