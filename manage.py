#!/usr/bin/env python
"""Django's commands, from a checkout. `swingtrace manage` is the same once installed."""

from webapp.__main__ import main

if __name__ == "__main__":
    main()
