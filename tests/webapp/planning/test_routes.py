from tests.webapp.routes.walk import EDITOR, USER, VIEWER, Route, walk

NETWORK = "/networks/{network.pk}"
ON_NETWORK = {"network": "{network.pk}"}
SENSORS = {"sensors": "1,4"}
STUDIES = {
    "sensor-checks": ("{check.pk}", VIEWER, {"nodes": ["1"]}),
    "sensor-plans": ("{plan.pk}", EDITOR, {"count": 2}),
    "scenarios": ("{scenario_run.pk}", EDITOR, {"scenario": {"sensors": ["1"]}}),
}

ROUTES = [
    Route(f"{NETWORK}/check/", get=VIEWER, post=VIEWER, data=SENSORS),
    Route(f"{NETWORK}/check/findings/", post=VIEWER, data=SENSORS),
    Route(f"{NETWORK}/check/save/", post=EDITOR, data=SENSORS),
    Route("/checks/{check.pk}/", get=VIEWER),
    Route("/checks/{check.pk}/progress/", get=VIEWER),
    Route(f"{NETWORK}/plan/", get=EDITOR, post=EDITOR, data={"aim": "absorbent"}),
    Route(f"{NETWORK}/scenario/", get=EDITOR, post=EDITOR),
]
for study in ("/plans/{plan.pk}", "/scenarios/{scenario_run.pk}"):
    ROUTES += [
        Route(f"{study}/", get=VIEWER),
        Route(f"{study}/progress/", get=VIEWER),
        Route(f"{study}/again/", get=EDITOR, post=EDITOR),
        Route(f"{study}/cancel/", post=EDITOR),
        Route(f"{study}/delete/", post=EDITOR),
    ]
for resource, (pk, maker, data) in STUDIES.items():
    ROUTES += [
        Route(f"/api/v1/{resource}/", get=USER, post=maker, data=ON_NETWORK | data),
        Route(f"/api/v1/{resource}/{pk}/", get=VIEWER, delete=EDITOR),
        Route(f"/api/v1/{resource}/{pk}/cancel/", post=EDITOR),
    ]


def test_each_route_admits_only_those_it_should(request, db):
    walk(ROUTES, request)
