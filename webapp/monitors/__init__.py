"""Live monitors: chunks come in, alarms and cases come out. See docs/monitoring.md."""
