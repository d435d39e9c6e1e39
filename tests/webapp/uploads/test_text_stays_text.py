import csv
import io

from django.urls import reverse

from tests.webapp.inputs import MARKUP, file, record_text
from webapp.cases.actions import share_case
from webapp.cases.models import Case

NODE, FORMULA = "<img src=x onerror=alert(1)>", "=1+1"
EDGES = f"from,to\n{NODE},4\n{NODE},5\n{FORMULA},3\n{FORMULA},4\n{FORMULA},5\n3,4\n4,5\n"


def test_in_every_page_header_and_file(new_case, workspace, owner):
    workspace.name = MARKUP
    workspace.save()
    new_case.check(edges=EDGES, record_files=file(f"{NODE}.csv", record_text(f"time,{NODE},4,5")))
    assert "<img src=x" not in new_case.text
    words = {"title": f"{MARKUP}\r\nX-Other: 1", "notes": MARKUP, "network_name": MARKUP}
    new_case.save(damping="0.1", method="direct", healthy_until="9", **words)

    case = Case.objects.get()
    record = case.record
    items = [workspace, case, record, record.network, record.sensor_set, share_case(case, owner)]
    pages = [item.get_absolute_url() for item in items]
    pages += [reverse(f"cases:{name}", args=[case.pk]) for name in ("rerun", "share", "describe")]
    pages += [reverse(f"{app}:list", args=[workspace.pk]) for app in ("networks", "measurements")]
    for url in pages:
        assert "<img src=x" not in new_case.open(url).text and "&lt;img" in new_case.text, url

    report = new_case.client.get(reverse("cases:download", args=[case.pk, "report.html"]))
    assert b"<img src=x" not in report.getvalue()
    assert report["Content-Disposition"].startswith("attachment") and "X-Other" not in report
    table = new_case.client.get(reverse("cases:download", args=[case.pk, "disturbances.csv"]))
    _, source = next(csv.reader(io.StringIO(table.getvalue().decode())))
    assert FORMULA in source and not source.startswith("=")
