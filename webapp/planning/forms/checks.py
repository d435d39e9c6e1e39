from django import forms

from webapp.planning.forms.nodes import NetworkForm, sensors_field
from webapp.workspaces.models import NAME_LENGTH


class CheckForm(NetworkForm):
    sensors = sensors_field()
    name = forms.CharField(label="Name, to save it", max_length=NAME_LENGTH, required=False)
