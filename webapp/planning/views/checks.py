from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST, require_safe

from webapp.networks.actions import create_sensor_set
from webapp.networks.models import StoredNetwork
from webapp.pages.forms import posted, showing_errors
from webapp.pages.progress import progress_response
from webapp.planning import actions
from webapp.planning.display import chosen_set, findings_context, findings_map, picker_context
from webapp.planning.forms.checks import CheckForm
from webapp.planning.models import Check
from webapp.workspaces.models import Role
from webapp.workspaces.pages import MemberRequest, opens


@opens(StoredNetwork)
def new(request: MemberRequest, network: StoredNetwork) -> HttpResponse:
    """The page fetches `findings` as the set changes. Sending its form asks for a full check."""
    form = _form(request, network, chosen_set(request, network))
    if form.is_valid():
        with showing_errors(form, "sensors"):
            nodes = form.cleaned_data["sensors"]
            return redirect(actions.create_check(network, request.user, nodes))
    return _page(request, network, form)


@opens(StoredNetwork)
@require_POST
def findings(request: MemberRequest, network: StoredNetwork) -> JsonResponse:
    form = _form(request, network)
    context: dict[str, Any] = {}
    shown: dict[str, Any] = {"sensors": [], "indistinguishable": []}
    if form.is_valid():
        with showing_errors(form, "sensors"):
            if summary := actions.quick_check(form.network, form.cleaned_data["sensors"]):
                context |= findings_context(summary, form.network)
                shown = summary
            else:
                context["needs_worker"] = True
    if request.POST.get("sensors", "").strip():
        context["problems"] = form.errors.get("sensors")
    html = render_to_string("planning/findings.html", context, request)
    return JsonResponse({"html": html, "map": findings_map(network.current, form.network, shown)})


@opens(StoredNetwork, Role.EDITOR)
@require_POST
def save(request: MemberRequest, network: StoredNetwork) -> HttpResponse:
    form = _form(request, network)
    if not form.is_valid():
        return _page(request, network, form)
    given = form.cleaned_data
    sensor_set = create_sensor_set(network, request.user, given["sensors"], given["name"])
    messages.success(request, f"“{sensor_set}” was saved.")
    return redirect(sensor_set)


@opens(Check)
@require_safe
def detail(request: MemberRequest, check: Check) -> HttpResponse:
    context: dict[str, Any] = {"check": check}
    if check.summary:
        content = check.network_version.load()
        context |= findings_context(check.summary, content)
        context["map"] = findings_map(check.network_version, content, check.summary)
    return _page(request, check.network, _form(request, check.network, check.nodes), context)


@opens(Check)
@require_safe
def progress(request: MemberRequest, check: Check) -> HttpResponse:
    return progress_response(check.job)


def _form(request: MemberRequest, network: StoredNetwork, nodes: Sequence[str] = ()) -> CheckForm:
    return CheckForm(posted(request), network=network.current.load(), initial={"sensors": nodes})


def _page(
    request: MemberRequest,
    network: StoredNetwork,
    form: CheckForm,
    more: dict[str, Any] | None = None,
) -> HttpResponse:
    context = picker_context(network, form.network) | {"form": form} | (more or {})
    return render(request, "planning/check.html", context)
