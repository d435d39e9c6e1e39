"""Running the site: its processes, health, headers and backups."""
