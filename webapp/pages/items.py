"""Renaming and deleting, which are the same for every kind of item."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from webapp.files.deletion import InUse, delete_item
from webapp.pages.forms import NameForm, posted


def rename_page(request: HttpRequest, item: Any) -> HttpResponse:
    form = NameForm(posted(request), initial={"name": item.name})
    if form.is_valid():
        item.name = form.cleaned_data["name"]
        item.save(update_fields=["name"])
        return redirect(item)
    context = {"form": form, "item": item, "kind": item._meta.verbose_name}
    return render(request, "items/rename.html", context)


def delete_and_go(request: HttpRequest, item: Any, afterwards: str) -> HttpResponse:
    """Delete the item, or show what still uses it."""
    kind = item._meta.verbose_name
    try:
        delete_item(item)
    except InUse as error:
        dependents = [(one._meta.verbose_name, one) for one in error.dependents]
        context = {"item": item, "kind": kind, "dependents": dependents}
        return render(request, "items/in_use.html", context, status=409)
    messages.success(request, f"The {kind} “{item}” was deleted.")
    return redirect(afterwards)
