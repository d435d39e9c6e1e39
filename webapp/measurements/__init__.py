"""Records of measurements on a network."""
