"""Telling a disturbed record from a healthy one."""
