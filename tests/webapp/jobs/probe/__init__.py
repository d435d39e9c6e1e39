"""An app that lets a test see into a real worker, and hold a real case half way."""
