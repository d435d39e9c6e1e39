"""The choices that a request can make about reading and analysing."""

from solver import Options
from solver.formats import ChannelCorrection, Corrections, NetworkOptions
from webapp.api.dataclass_serializers import DataclassSerializer


class OptionsSerializer(DataclassSerializer):
    """How to analyse. None is needed. Times are in seconds on the record's axis."""

    dataclass = Options
    leave_out = ("forcing",)  # a file


class NetworkOptionsSerializer(DataclassSerializer):
    """Values that the network's files leave open."""

    dataclass = NetworkOptions
    leave_out = ("nodes", "coordinates", "dynamics")  # files


class ChannelCorrectionSerializer(DataclassSerializer):
    """What one channel measures. A `*` in its name stands for any text."""

    dataclass = ChannelCorrection


class CorrectionsSerializer(DataclassSerializer):
    """How to read measurements where their files are silent, ambiguous or wrong."""

    dataclass = Corrections
    nested = {"channels": ChannelCorrectionSerializer}
