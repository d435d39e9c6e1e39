"""What a case's own page, its shared page and the comparison all show."""

from typing import Any

from django.http import Http404, HttpRequest, JsonResponse

from frontend.oscillations import survey_view
from frontend.result import result_detail, result_view
from solver import InputError
from solver.events.before_fit import in_service
from webapp.cases.exports import offered, offered_of_survey
from webapp.cases.forms import DEFAULTS, METHODS, OptionsForm
from webapp.cases.models import Case


def case_context(case: Case, address: str) -> dict[str, Any]:
    """`address` is the page's own, under which its progress, series and downloads are found."""
    context = {
        "case": case,
        "address": address,
        "options": [(label, value) for label, value, is_set in option_rows(case) if is_set],
    }
    if survey := case.load_survey():
        context |= {"view": survey_view(survey), "exports": offered_of_survey(case, survey)}
    elif case.network_version and (result := case.load_result()):
        network = case.network_version.load()
        context["exports"] = offered(result, network)
        context["view"] = result_view(
            result,
            network,
            positions=case.network_version.positions(),
            truth=case.record.load_truth(),
            detail_url=f"{address}series/",
        )
    return context


def option_rows(case: Case) -> list[tuple[str, str, bool]]:
    """Each option's label and value, and whether that differs from the default."""
    rows = []
    for name, field in OptionsForm.base_fields.items():
        default = getattr(DEFAULTS, name)
        value = case.options.get(name, default)
        if isinstance(default, tuple):
            value = tuple(value)
            text = ", ".join(value) or "None"
        else:
            text = "Automatic" if value is None else METHODS.get(value) or f"{value:g}"
        rows.append((str(field.label), text, value != default))
    return rows


def series_response(request: HttpRequest, case: Case) -> JsonResponse:
    """The full detail of the stretch that a plot has zoomed to."""
    result = case.load_result()
    if result is None:
        raise Http404
    version = case.network_version
    network = None
    if version and "candidate" in request.GET:
        network = in_service(version.load(), case.load_options())
    try:
        return JsonResponse(result_detail(result, request.GET, case.record.load_truth(), network))
    except InputError as error:
        return JsonResponse({"detail": str(error)}, status=400)
