"""A power grid linearised at its operating point: the AC network, machines and their controls."""
