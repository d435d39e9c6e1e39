"""A full disk: telling it from a bug, and not making it worse."""

import errno

from django.core.files.uploadhandler import TemporaryFileUploadHandler

DISK_FULL = "The server's disk is full, so nothing was saved. Tell its operator, then try again."


def is_disk_full(error: BaseException | None) -> bool:
    """Whether this error, or one behind it, is a file or the database running out of room."""
    while error is not None:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            return True
        if getattr(error, "sqlite_errorname", "") == "SQLITE_FULL":
            return True
        if getattr(error, "sqlstate", "") == "53100":  # PostgreSQL's disk_full
            return True
        error = error.__cause__ or error.__context__
    return False


class TidyUploadHandler(TemporaryFileUploadHandler):
    """Django's own keeps a half-received file, and its room, until the next garbage collection."""

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        try:
            super().receive_data_chunk(raw_data, start)
        except OSError:
            self.upload_interrupted()
            raise
