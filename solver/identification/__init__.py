"""Locating the sources of a disturbance and reconstructing their waveforms."""
