"""The solver's examples, as the files that a user would have brought."""

import io
import tempfile
import zipfile
from functools import cache
from pathlib import Path

from django.core.files import File
from django.http import Http404

from solver.examples import EXAMPLES, Example
from webapp.files.models import StoredFile
from webapp.files.store import FileStore

EXAMPLES_BY_SLUG = {example.slug: example for example in EXAMPLES}


def example_named(slug: str) -> Example:
    if slug not in EXAMPLES_BY_SLUG:
        raise Http404("There is no such example.")
    return EXAMPLES_BY_SLUG[slug]


@cache
def _contents(slug: str) -> list[tuple[StoredFile.Kind, str, bytes]]:
    with tempfile.TemporaryDirectory() as folder:
        files = EXAMPLES_BY_SLUG[slug].write(Path(folder))
        paths = [
            (StoredFile.Kind.NETWORK, files.case or files.edges),
            (StoredFile.Kind.NETWORK, files.nodes),
            (StoredFile.Kind.NETWORK, files.dynamics),
            (StoredFile.Kind.RECORD, files.record),
            (StoredFile.Kind.FORCING, files.forcing),
            (StoredFile.Kind.TRUTH, files.truth),
        ]
        return [(kind, path.name, path.read_bytes()) for kind, path in paths if path]


def store_example(store: FileStore, slug: str) -> list[StoredFile]:
    return [
        store.original(kind, File(io.BytesIO(content), name))
        for kind, name, content in _contents(slug)
    ]


def example_zip(slug: str) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for _, name, content in _contents(slug):
            archive.writestr(name, content)
    return packed.getvalue()
