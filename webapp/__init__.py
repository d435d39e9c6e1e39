"""Swingtrace's Django project."""
