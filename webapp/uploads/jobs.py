from datetime import timedelta

from django.utils import timezone

from solver.options import Progress
from webapp.files.deletion import delete_item, releasing_files
from webapp.files.store import FileStore
from webapp.jobs.registry import Commit, handler, housekeeping
from webapp.uploads.examples import store_example
from webapp.uploads.models import UPLOAD_LIFE, Upload
from webapp.uploads.pipeline import Pipeline
from webapp.uploads.refusal import Refusal


@handler("uploads.read")
def read_upload(upload: Upload, progress: Progress, save: bool) -> Commit:
    with FileStore(upload.workspace, upload.job.user if upload.job else None) as store:
        files = list(upload.files.all())
        if upload.example:
            progress(0, "Simulating the example")
            files = store_example(store, upload.example)
        pipeline = Pipeline(upload, store, progress)
        try:
            pipeline.read(files)
        except Refusal as refusal:
            upload.refusal, save = refusal.as_json, False
        if save:
            pipeline.build()

    def commit() -> None:
        upload.preview = pipeline.preview
        with releasing_files(upload.workspace_id):
            if save:
                pipeline.save()
                upload.files.clear()
            upload.save()

    return commit


@housekeeping(every=timedelta(hours=1))
def remove_old_uploads() -> None:
    for upload in Upload.objects.filter(updated_at__lt=timezone.now() - UPLOAD_LIFE):
        delete_item(upload)
