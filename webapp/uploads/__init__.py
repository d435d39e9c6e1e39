"""Uploads: files are read in the worker, previewed, and then saved all together or not at all."""
