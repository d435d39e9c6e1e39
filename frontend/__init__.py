"""How results look: templates, styles, scripts and Plotly figures."""
