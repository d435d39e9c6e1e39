from django.contrib.auth.decorators import login_required
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from solver.examples import EXAMPLES
from webapp.files.deletion import delete_item
from webapp.measurements.models import StoredRecord
from webapp.networks.models import StoredNetwork
from webapp.pages.downloads import attachment
from webapp.pages.forms import reporting_errors
from webapp.pages.progress import progress_response
from webapp.uploads import actions
from webapp.uploads.examples import example_named, example_zip
from webapp.uploads.models import Upload
from webapp.uploads.page import UploadPage
from webapp.workspaces.models import Role, Workspace
from webapp.workspaces.pages import MemberRequest, opens


@opens(Workspace, Role.EDITOR)
def new(request: MemberRequest, workspace: Workspace, goal: Upload.Goal) -> HttpResponse:
    page = UploadPage(request, Upload(workspace=workspace, goal=goal))
    page.sources.initial["network"] = request.GET.get("network")
    return _respond(request, page)


@opens(Upload, Role.EDITOR)
def detail(request: MemberRequest, upload: Upload) -> HttpResponse:
    if upload.outcome:
        return redirect(upload.outcome)
    if upload.example:
        return render(request, "uploads/example_progress.html", {"upload": upload})
    return _respond(request, UploadPage(request, upload))


def _respond(request: MemberRequest, page: UploadPage) -> HttpResponse:
    if page.submit(request.user):
        return redirect(page.upload)
    return render(request, "uploads/page.html", page.context())


@opens(Upload, Role.EDITOR)
@require_safe
def progress(request: MemberRequest, upload: Upload) -> HttpResponse:
    return progress_response(upload.job)


@opens(Upload, Role.EDITOR)
@require_POST
def discard(request: MemberRequest, upload: Upload) -> HttpResponse:
    delete_item(upload)
    return redirect(upload.workspace)


@opens(StoredNetwork, Role.EDITOR)
@require_POST
def edit_network(request: MemberRequest, network: StoredNetwork) -> HttpResponse:
    with reporting_errors(request):
        return redirect(actions.edit_network(network, request.user))
    return redirect(network)


@opens(StoredRecord, Role.EDITOR)
@require_POST
def correct_record(request: MemberRequest, record: StoredRecord) -> HttpResponse:
    with reporting_errors(request):
        return redirect(actions.correct_record(record, request.user))
    return redirect(record)


@opens(Workspace)
@require_safe
def examples(request: MemberRequest, workspace: Workspace) -> HttpResponse:
    return render(request, "uploads/examples.html", {"examples": EXAMPLES})


@opens(Workspace, Role.EDITOR)
@require_POST
def open_example(request: MemberRequest, workspace: Workspace, slug: str) -> HttpResponse:
    with reporting_errors(request):
        return redirect(actions.open_example(workspace, request.user, example_named(slug)))
    return redirect("uploads:examples", workspace.pk)


@login_required
@require_safe
def example_files(request: MemberRequest, slug: str) -> FileResponse:
    return attachment(example_zip(example_named(slug).slug), f"{slug}.zip")
