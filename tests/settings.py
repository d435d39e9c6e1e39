"""The site's settings, cut off from whatever real site this shell is set up for."""

import atexit
import os
import shutil
import tempfile

for name in list(os.environ):
    if name.startswith("SWINGTRACE_") or name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL"):
        del os.environ[name]

os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")
os.environ["SWINGTRACE_DATA_DIR"] = tempfile.mkdtemp(prefix="swingtrace-tests-")
atexit.register(shutil.rmtree, os.environ["SWINGTRACE_DATA_DIR"], ignore_errors=True)

from webapp.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]  # fast
WHITENOISE_AUTOREFRESH = True  # or each test client would index every static file
