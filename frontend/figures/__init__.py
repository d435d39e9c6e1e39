"""Plotly figures as plain dicts. Colours are CSS tokens, which the page resolves in its theme."""
