"""Workspaces, their members, and the one check of who may do what."""
