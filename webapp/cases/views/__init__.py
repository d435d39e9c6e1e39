"""A case for its workspace's members, and for the holders of its links."""
