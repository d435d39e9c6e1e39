"""What the REST API's resources share. Each resource is in its own app's `api.py`."""
