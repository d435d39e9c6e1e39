"""Fields that name nodes. Clicks on the page's map fill them in, and the map marks their nodes."""

from typing import Any

from django import forms

from solver import InputError, Network
from solver.sensors.names import join_names, split_names


class NodesField(forms.CharField):
    """Its value is a tuple of the network's nodes. `mark` is the map's role for them."""

    network: Network

    def __init__(self, mark: str, **options: Any) -> None:
        attributes = {"rows": 2, "data-nodes": mark, "spellcheck": "false"}
        super().__init__(widget=forms.Textarea(attributes), **options)

    def prepare_value(self, value: Any) -> Any:
        return join_names(value) if isinstance(value, list | tuple) else value

    def clean(self, value: Any) -> tuple[str, ...]:
        try:
            nodes = split_names(super().clean(value), self.network)
        except InputError as error:
            raise forms.ValidationError(str(error)) from error
        self.validate(nodes)
        return nodes


class NetworkForm(forms.Form):
    def __init__(self, *arguments: Any, network: Network, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.network = network
        for field in self.fields.values():
            if isinstance(field, NodesField):
                field.network = network


def sensors_field() -> NodesField:
    return NodesField(
        "sensors",
        help_text="Click nodes on the map, or paste their names.",
        error_messages={"required": "Name at least one node."},
    )
