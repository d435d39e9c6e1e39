from django.urls import reverse

from webapp.networks.models import SensorSet, StoredNetwork
from webapp.workspaces.models import Role


def test_deleting_removes_its_files(
    client_of, assert_needs, network, editor, files_on_disk, committing
):
    url = reverse("networks:delete", args=[network.pk])
    assert_needs(Role.EDITOR, url, {})
    with committing():
        client_of(editor).post(url)
    assert not StoredNetwork.objects.exists() and not files_on_disk()


def test_one_in_use_stays_and_names_what_uses_it(client_of, network, record, queued_case, editor):
    response = client_of(editor).post(reverse("networks:delete", args=[network.pk]))
    assert response.status_code == 409
    assert record.get_absolute_url() in response.text and "Morning swing" in response.text
    assert StoredNetwork.objects.exists()


def test_a_record_outlives_its_sensor_set(client_of, assert_needs, record, editor):
    url = reverse("networks:delete-sensor-set", args=[record.sensor_set_id])
    assert_needs(Role.EDITOR, url, {})
    client_of(editor).post(url)
    assert not SensorSet.objects.exists()
    assert client_of(editor).get(record.get_absolute_url()).status_code == 200
