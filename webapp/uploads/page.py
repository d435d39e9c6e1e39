"""The forms of an upload's page, taken together."""

from copy import copy
from dataclasses import replace
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS
from django.http import HttpRequest

from frontend.flags import without_flags
from solver import InputError, Options
from solver.formats import Corrections
from webapp.accounts.models import User
from webapp.cases.actions import options_json
from webapp.cases.forms import OptionsForm
from webapp.files.models import StoredFile
from webapp.measurements.forms import MEASURES, ChannelsForm, ReadingForm
from webapp.networks.forms import AssumedValuesForm
from webapp.pages.forms import posted
from webapp.uploads.actions import PASTED_EDGES, submit_upload
from webapp.uploads.forms import NewCaseDescriptionForm, SourcesForm
from webapp.uploads.models import Upload

Kind = StoredFile.Kind
ANSWERED_BY = {"channels": "skip_unknown"}  # or else in the table of channels


class UploadPage:
    def __init__(self, request: HttpRequest, upload: Upload) -> None:
        data = posted(request)
        self.upload = upload
        self.network = upload.preview.get("network", {})
        self.record = upload.preview.get("record", {})
        self.corrections = self.record.get("corrections") or upload.corrections or {}
        self.sources = SourcesForm(data, request.FILES if data is not None else None, upload)
        self.assumed = AssumedValuesForm(data, self.network or {"options": upload.network_options})
        self.reading = ReadingForm(data, initial=self.corrections)
        self.channels = ChannelsForm(data, self.record)
        self.options = OptionsForm(data, initial=upload.options)
        described = {"title": upload.title, "notes": upload.notes}
        self.description = NewCaseDescriptionForm(data, initial=described)
        self.wants_saving = data is not None and "save" in data
        self._suggest()
        if data is None:
            self._show_problems()

    @property
    def forms(self) -> list[forms.Form]:
        return [
            self.sources,
            self.assumed,
            self.reading,
            self.channels,
            self.options,
            self.description,
        ]

    def submit(self, user: User) -> bool:
        """Take the submitted changes. False, with errors in the forms, if nothing was changed."""
        if not self.sources.is_bound or any(form.errors for form in self.forms):
            return False
        files, leaving = self.sources.arriving(), self.sources.leaving()
        sources_changed = bool(set(self.sources.changed_data) - {"network_name", "record_name"})
        revised = copy(self.upload)  # the page shows the original if this is refused
        self._apply(revised)
        # What has not been previewed is not saved.
        save = self.wants_saving and not sources_changed
        try:
            submit_upload(revised, user, files, remove=leaving, save=save)
        except InputError as error:
            self.sources.add_error(_field_of(error, files), without_flags(str(error)))
            return False
        return True

    def _apply(self, upload: Upload) -> None:
        said, before = self.sources.cleaned_data, upload.network
        for name in ("network", "network_name", "record", "record_name"):
            if name in self.sources.fields:
                setattr(upload, name, said[name])
        if upload.network != before:
            upload.network_options = None
        elif self.assumed.has_changed():
            upload.network_options = self.assumed.cleaned_data
        upload.corrections = self._corrections()
        upload.title = self.description.cleaned_data["title"]
        upload.notes = self.description.cleaned_data["notes"]
        upload.options = options_json(Options(**self.options.cleaned_data))
        if "record" in self.sources.changed_data:
            upload.options["healthy_until"] = upload.record and upload.record.healthy_until

    def _corrections(self) -> dict[str, Any] | None:
        """None, which looks for a kept mapping, until there is something to say of these files."""
        staying = {one.kind for one in self.sources.staged if one.pk not in self.sources.leaving()}
        if Kind.RECORD not in staying:
            return None
        earlier = replace(Corrections.from_json(self.corrections), **self.reading.cleaned_data)
        corrections = self.channels.applied_to(earlier)
        is_untouched = corrections == Corrections() and not self.record.get("remembered")
        return None if is_untouched else corrections.to_json()

    def _suggest(self) -> None:
        """Show in each empty field what leaving it empty will give."""
        suggestions = {
            "network_name": self.network,
            "record_name": self.record,
            "title": self.record,
        }
        for name, facts in suggestions.items():
            if field := (self.sources.fields | self.description.fields).get(name):
                field.widget.attrs["placeholder"] = facts.get("name", "")
        if (proposed := self.record.get("proposed_healthy_until")) is not None:
            attributes = {"placeholder": f"{proposed:g} (proposed)", "data-proposed": proposed}
            self.options.fields["healthy_until"].widget.attrs |= attributes

    def _show_problems(self) -> None:
        refused_file = self.upload.refusal and self.upload.refusal["file"]
        for field, message in self.upload.problems.items():
            field = "edges" if refused_file == PASTED_EDGES else field
            form = next((one for one in self.forms if field in one.fields), None)
            if form is None or field is None:
                form, field = self.sources, NON_FIELD_ERRORS
            form.errors[field] = form.error_class([message])

    def context(self) -> dict[str, Any]:
        listed = [file for file in self.sources.staged if file != self.sources.pasted]
        questions = self.record.get("questions", [])
        asked = {ANSWERED_BY.get(one["option"], one["option"]) for one in questions}
        return {
            "upload": self.upload,
            "page": self,
            "staged": {
                kind: [file for file in listed if file.kind == kind] for kind in Kind.values
            },
            "asked": [field for field in self.reading if field.name in asked],
            "unasked": [field for field in self.reading if field.name not in asked],
            "channels_first": any(one["in_question"] for one in self.channels.mappings),
            "measures": MEASURES,
        }


def _field_of(error: InputError, files: dict[Kind, list[Any]]) -> str | None:
    """The field of the file that an error names."""
    fields = {
        Kind.NETWORK: "network_files",
        Kind.RECORD: "record_files",
        Kind.FORCING: "forcing_file",
    }
    named = (kind for kind, group in files.items() for file in group if file.name == error.file)
    return next((fields[kind] for kind in named), None)
