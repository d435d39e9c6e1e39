from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from solver.scenarios import Scenario
from webapp.networks.models import StoredNetwork
from webapp.pages.forms import posted, showing_errors
from webapp.pages.items import delete_and_go
from webapp.pages.progress import progress_response
from webapp.planning import actions
from webapp.planning.display import chosen_set, earlier_studies, picker_context
from webapp.planning.forms.presets import PRESETS
from webapp.planning.forms.trials import TrialForm
from webapp.planning.models import Trial
from webapp.workspaces.models import Role
from webapp.workspaces.pages import MemberRequest, opens


@opens(StoredNetwork, Role.EDITOR)
def new(request: MemberRequest, network: StoredNetwork) -> HttpResponse:
    return _form_page(request, network, None)


@opens(Trial, Role.EDITOR)
def again(request: MemberRequest, trial: Trial) -> HttpResponse:
    return _form_page(request, trial.network, trial.load_scenario())


def _form_page(
    request: MemberRequest, network: StoredNetwork, start: Scenario | None
) -> HttpResponse:
    content, preset = network.current.load(), PRESETS[network.kind]
    form = TrialForm(posted(request), request.FILES or None, content, preset, start)
    form.initial.setdefault("sensors", chosen_set(request, network))
    if form.is_valid():
        with showing_errors(form):
            name, analyse = form.cleaned_data["name"], "record_only" not in request.POST
            trial = actions.create_trial(network, request.user, form.scenario, name, analyse)
            return redirect(trial)
    context = {"form": form, "earlier": earlier_studies(Trial.objects.defer("scenario"), network)}
    return render(request, "planning/new_trial.html", picker_context(network, content) | context)


@opens(Trial)
@require_safe
def detail(request: MemberRequest, trial: Trial) -> HttpResponse:
    if outcome := trial.case or trial.record:
        return redirect(outcome)
    return render(request, "planning/trial.html", {"trial": trial, "network": trial.network})


@opens(Trial)
@require_safe
def progress(request: MemberRequest, trial: Trial) -> HttpResponse:
    return progress_response(trial.job)


@opens(Trial, Role.EDITOR)
@require_POST
def cancel(request: MemberRequest, trial: Trial) -> HttpResponse:
    actions.cancel_study(trial)
    return redirect(trial)


@opens(Trial, Role.EDITOR)
@require_POST
def delete(request: MemberRequest, trial: Trial) -> HttpResponse:
    return delete_and_go(request, trial, trial.network.get_absolute_url())
