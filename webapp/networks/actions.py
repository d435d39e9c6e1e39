from collections.abc import Sequence
from dataclasses import replace

from django.db import transaction

from solver import InputError, Network
from solver.equipment import PowerGrid, WaterSystem
from solver.formats.records.corrections import Corrections
from solver.layout import layout
from solver.wording import counted, listing
from webapp.accounts.models import User
from webapp.files.models import StoredFile
from webapp.files.store import FileStore
from webapp.networks.models import Layout, NetworkVersion, SensorSet, StoredNetwork
from webapp.workspaces.models import NAME_LENGTH, Workspace

KINDS = {PowerGrid: StoredNetwork.Kind.GRID, WaterSystem: StoredNetwork.Kind.WATER}
MOST_NODES_IN_A_NAME = 5


def create_network(
    workspace: Workspace, user: User | None, name: str, content: Network
) -> StoredNetwork:
    """Store a network made in code. Files go through `webapp.uploads`."""
    network = StoredNetwork(workspace=workspace, created_by=user, name=name)
    with FileStore(workspace, user) as store:
        add_version(network, build_version(store, content), content)
    return network


def build_version(store: FileStore, content: Network) -> NetworkVersion:
    """The slow half of saving: the layout and the arrays. The version is not saved yet."""
    return NetworkVersion(
        workspace=store.workspace,
        created_by=store.user,
        data=store.arrays(content),
        layout=store.arrays(Layout(layout(content))),
    )


@transaction.atomic
def add_version(
    network: StoredNetwork,
    version: NetworkVersion,
    content: Network,
    originals: Sequence[StoredFile] = (),
) -> None:
    network.kind = kind_of(content)
    network.node_count, network.edge_count = content.size, len(content.edges)
    # This also holds the row while the versions are counted. It may have been renamed meanwhile.
    sizes = ["kind", "node_count", "edge_count"]
    network.save(update_fields=None if network._state.adding else sizes)
    version.network, version.number = network, network.versions.count() + 1
    version.save()
    version.originals.set(originals)
    network.current = version


def kind_of(content: Network) -> StoredNetwork.Kind:
    return KINDS[type(content.physics)] if content.physics else StoredNetwork.Kind.GRAPH


def create_sensor_set(
    network: StoredNetwork, user: User | None, nodes: Sequence[str], name: str = ""
) -> SensorSet:
    """Raises `InputError` for a node that the network lacks."""
    if not nodes:
        raise InputError("There are no sensors.", remedy="Name at least one node.")
    network.current.load().indices(list(nodes))
    sensor_set = _new_sensor_set(network, user, nodes, name)
    sensor_set.save()
    return sensor_set


def sensor_set_for(
    network: StoredNetwork, user: User | None, nodes: Sequence[str], columns: Sequence[str] = ()
) -> SensorSet:
    """The set at these nodes, made if there is none. Devices with other `columns` get their own."""
    for sensor_set in network.sensor_sets.all():
        same_devices = not columns or sensor_set.columns in ([], sorted(columns))
        if same_devices and set(sensor_set.nodes) == set(nodes):
            return sensor_set
    sensor_set = _new_sensor_set(network, user, nodes)
    sensor_set.save()
    return sensor_set


def keep_mapping(sensor_set: SensorSet, columns: Sequence[str], corrections: Corrections) -> None:
    """Have the next file with these columns read in the same way."""
    sensor_set.columns = sorted(columns)
    sensor_set.corrections = replace(corrections, start=None, end=None).to_json()
    sensor_set.save(update_fields=["columns", "corrections", "updated_at"])


def _new_sensor_set(
    network: StoredNetwork, user: User | None, nodes: Sequence[str], name: str = ""
) -> SensorSet:
    nodes = list(dict.fromkeys(nodes))
    few = len(nodes) <= MOST_NODES_IN_A_NAME
    name = name or (f"Sensors at {listing(nodes)}" if few else counted(len(nodes), "sensor"))
    return SensorSet(
        workspace_id=network.workspace_id,
        created_by=user,
        network=network,
        name=name[:NAME_LENGTH],
        nodes=nodes,
    )
