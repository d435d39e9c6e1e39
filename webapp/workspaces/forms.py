from django import forms
from django.http import QueryDict

from webapp.workspaces.models import Role, Workspace


class RoleForm(forms.Form):
    role = forms.TypedChoiceField(choices=Role.choices, coerce=Role, initial=Role.EDITOR)


class DeleteWorkspaceForm(forms.Form):
    name = forms.CharField(label="Type the workspace’s name to confirm")

    def __init__(self, data: QueryDict | None, workspace: Workspace) -> None:
        super().__init__(data)
        self.workspace = workspace

    def clean_name(self) -> str:
        if self.cleaned_data["name"] != self.workspace.name:
            raise forms.ValidationError(f"Its name is “{self.workspace}”.")
        return self.workspace.name
