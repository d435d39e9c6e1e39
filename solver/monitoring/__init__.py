"""A live stream: chunks as clients send them, placed on an even time axis, and watched.

`read_chunk` parses, `Intake` places and converts, and `Lookout` detects. The last two are frozen
states that `solver.storage` can save, and neither depends on how the stream was cut into chunks.
"""
