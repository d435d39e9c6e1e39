from typing import Any

from django import forms

from solver import Network
from solver.scenarios import Force, Scenario, Shape
from solver.wording import listing
from webapp.pages.forms import showing_errors
from webapp.planning.forms.forces import ROLES, ForceForm, ForceRows, uploaded_forces
from webapp.planning.forms.nodes import NetworkForm, sensors_field
from webapp.planning.forms.presets import Preset
from webapp.workspaces.models import NAME_LENGTH

SETTINGS = (
    *("sensors", "quantities", "duration", "sample_rate_hz"),
    *("sensor_noise", "ambient_noise", "seed"),
)


class ScenarioForm(NetworkForm):
    """A scenario, with its `rows` of forces. It starts from `earlier`, or else from the preset."""

    sensors = sensors_field()
    quantities = forms.MultipleChoiceField(
        label="Each sensor measures", widget=forms.CheckboxSelectMultiple
    )
    sources_file = forms.FileField(label="Waveforms of disturbances", required=False)
    known_file = forms.FileField(label="Waveforms of known forcing", required=False)
    duration = forms.FloatField(label="Duration (s)")
    sample_rate_hz = forms.FloatField(label="Samples per second")
    sensor_noise = forms.FloatField(
        min_value=0, help_text="Its standard deviation, in each channel’s unit."
    )
    ambient_noise = forms.FloatField(min_value=0, help_text="That of random forces everywhere.")
    seed = forms.IntegerField(
        min_value=0, max_value=2**32, help_text="The same seed gives the same noise."
    )
    name = forms.CharField(label="Name of the record", max_length=NAME_LENGTH, required=False)

    scenario: Scenario

    def __init__(
        self, data: Any, files: Any, network: Network, preset: Preset, earlier: Scenario | None
    ) -> None:
        initial = {"quantities": preset.quantities[:1], "seed": 0}
        initial = vars(earlier) if earlier else vars(preset) | initial
        super().__init__(data, files, network=network, initial=dict(initial))
        self.earlier = earlier
        self.fields["quantities"].choices = [  # type: ignore[attr-defined]
            (quantity, _with_unit(quantity.capitalize(), quantity.unit))
            for quantity in preset.quantities
        ]
        self.fields["ambient_noise"].label = _with_unit("Ambient noise", preset.force_unit)
        if nodes := [force.node for role in ROLES for force in self._sampled(role)]:
            self.fields["keep"] = forms.BooleanField(
                label=f"Keep the waveforms at {listing(nodes)}", required=False, initial=True
            )

        usual = {**vars(preset.force), "role": "sources"}
        self.rows = ForceRows(
            data,
            prefix="forces",
            initial=None if data else self._typed_rows() if earlier else [usual],
            form_kwargs={"network": network, "empty_permitted": False},
        )
        self.spare_row = ForceForm(
            prefix="forces-__prefix__", network=network, initial=usual, use_required_attribute=False
        )
        for row in [*self.rows, self.spare_row]:
            row.fields["amplitude"].label = _with_unit("Amplitude", preset.force_unit)

    def clean(self) -> None:
        if not self.rows.is_valid():
            self.add_error(None, " ".join(["Mend the forces.", *self.rows.non_form_errors()]))
            return
        forces = {role: self._forces(role) for role in ROLES}
        if self.errors:
            return
        with showing_errors(self):
            # What the form has no field for, such as an initial state, stays as it was.
            given: dict[str, Any] = {name: self.cleaned_data[name] for name in SETTINGS} | forces
            self.scenario = Scenario(**(vars(self.earlier) if self.earlier else {}) | given)

    def _forces(self, role: str) -> list[Force]:
        kept = [row for row in self.rows if row not in self.rows.deleted_forms]
        forces = [row.force for row in kept if row.cleaned_data["role"] == role]
        if self.cleaned_data.get("keep"):
            forces += self._sampled(role)
        if file := self.cleaned_data.get(f"{role}_file"):
            with showing_errors(self, f"{role}_file"):
                forces += uploaded_forces(file, self.network)
        return forces

    def _sampled(self, role: str) -> list[Force]:
        return [force for force in getattr(self.earlier, role, ()) if force.shape is Shape.SAMPLED]

    def _typed_rows(self) -> list[dict[str, Any]]:
        return [
            {**vars(force), "role": role}
            for role in ROLES
            for force in getattr(self.earlier, role)
            if force.shape is not Shape.SAMPLED
        ]


def _with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label
