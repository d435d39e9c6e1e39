from collections.abc import Mapping
from typing import Any

from django import forms
from django.http import QueryDict

from solver.formats import NetworkOptions
from webapp.pages.forms import showing_errors

OPTION_LABELS = {
    "damping": "Damping over inertia (1/s)",
    "inertia": "Inertia of each node",
    "wave_speed": "Wave speed (m/s)",
    "inertia_constant": "Inertia constant H (s)",
    "transient_reactance": "Transient reactance x′d (pu)",
    "frequency": "Nominal frequency (Hz)",
}


class AssumedValuesForm(forms.Form):
    """A field for each value that the network's files leave open."""

    def __init__(self, data: QueryDict | None, facts: Mapping[str, Any]) -> None:
        chosen = facts.get("options") or {}
        super().__init__(data, initial=chosen)
        assumed = {one["option"]: one for one in facts.get("assumptions", ())}
        for name, label in OPTION_LABELS.items():
            field = forms.FloatField(label=label, required=False)
            if name in assumed:
                field.widget.attrs["placeholder"] = f"{assumed[name]['value']:g} (assumed)"
                field.help_text = assumed[name]["reason"]
            elif name in chosen:
                field.help_text = "Your value. Leave it empty to have one assumed."
            else:
                continue
            self.fields[name] = field

    def clean(self) -> dict[str, Any]:
        given = {name: value for name, value in self.cleaned_data.items() if value is not None}
        for name, value in given.items():
            with showing_errors(self, name):
                NetworkOptions(**{name: value})
        return given
