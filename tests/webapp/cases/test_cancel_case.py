from django.urls import reverse

from webapp.cases.models import Case
from webapp.workspaces.models import Role


def test_a_cancelled_case_can_be_tried_again(
    client_of, assert_needs, queued_case, editor, run_jobs
):
    for route, status in [("cases:cancel", "cancelled"), ("cases:retry", "done")]:
        url = reverse(route, args=[queued_case.pk])
        assert_needs(Role.EDITOR, url, {})
        client_of(editor).post(url)
        run_jobs()
        assert Case.objects.get().status == status


def test_a_finished_case_is_neither_cancelled_nor_overwritten(client_of, case, editor):
    for route, answer in [("cases:cancel", "already ended"), ("cases:retry", "Only a case that")]:
        assert answer in client_of(editor).post(reverse(route, args=[case.pk]), follow=True).text
    assert Case.objects.get().job == case.job
