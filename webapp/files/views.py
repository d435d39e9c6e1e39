from django.http import FileResponse
from django.views.decorators.http import require_safe

from webapp.files.models import StoredFile
from webapp.pages.downloads import attachment
from webapp.workspaces.pages import MemberRequest, opens


@opens(StoredFile)
@require_safe
def download(request: MemberRequest, file: StoredFile) -> FileResponse:
    return attachment(file.open(), file.name)
