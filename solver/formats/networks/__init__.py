"""Network files: tables, GraphML, PSS/E, MATPOWER and EPANET."""
