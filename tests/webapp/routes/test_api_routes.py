from tests.webapp.routes.walk import ANYONE, EDITOR, OWNER, USER, VIEWER, Route, walk

IN_WORKSPACE = {"workspace": "{workspace.pk}"}
EDITABLE = {"get": VIEWER, "patch": EDITOR, "delete": EDITOR}

ROUTES = [
    Route("/api/schema/", get=ANYONE),
    Route("/api/docs/", get=ANYONE),
    Route("/api/v1/nowhere", *[ANYONE] * 5, answers=(404,)),
    Route("/api/v1/account/", get=USER),
    Route("/api/v1/tokens/", get=USER),
    Route("/api/v1/tokens/{token.pk}/", delete=OWNER, is_personal=True),
    Route("/api/v1/workspaces/", get=USER, post=USER, data={"name": "New"}),
    Route("/api/v1/workspaces/{workspace.pk}/", get=VIEWER, patch=OWNER, delete=OWNER),
    Route("/api/v1/members/", get=USER),
    Route("/api/v1/members/{member.pk}/", get=VIEWER, patch=OWNER, delete=OWNER),
    Route("/api/v1/invitations/", get=USER, post=OWNER, data=IN_WORKSPACE),
    Route("/api/v1/invitations/{invitation.pk}/", get=OWNER, delete=OWNER),
    Route(
        "/api/v1/invitations/accept/",
        post=USER,
        data={"token": "{invitation.token}"},
        is_invitation=True,
    ),
    Route(
        "/api/v1/uploads/",
        get=USER,
        post=EDITOR,
        data={"network": "{network.pk}", "goal": "network"},
    ),
    Route("/api/v1/uploads/{upload.pk}/", get=EDITOR, patch=EDITOR, delete=EDITOR),
    Route("/api/v1/uploads/from-record/", post=EDITOR, data={"record": "{record.pk}"}),
    Route("/api/v1/examples/", get=USER),
    Route("/api/v1/examples/paper-dominant/files/", get=USER),
    Route("/api/v1/examples/paper-dominant/open/", post=EDITOR, data=IN_WORKSPACE),
    Route("/api/v1/files/{original.pk}/", get=VIEWER),
    Route("/api/v1/networks/", get=USER),
    Route("/api/v1/networks/{network.pk}/", **EDITABLE, answers=(409,)),
    Route("/api/v1/networks/{network.pk}/facts/", get=VIEWER),
    Route("/api/v1/networks/{network.pk}/files/edges.csv", get=VIEWER),
    Route(
        "/api/v1/sensor-sets/",
        get=USER,
        post=EDITOR,
        data={"network": "{network.pk}", "nodes": [1]},
    ),
    Route("/api/v1/sensor-sets/{record.sensor_set_id}/", **EDITABLE),
    Route("/api/v1/records/", get=USER),
    Route("/api/v1/records/{record.pk}/", **EDITABLE, answers=(409,)),
    Route("/api/v1/records/{record.pk}/files/record.csv", get=VIEWER),
    Route("/api/v1/cases/", get=USER, post=EDITOR, data={"record": "{record.pk}"}),
    Route("/api/v1/cases/{case.pk}/", **EDITABLE),
    Route("/api/v1/cases/{case.pk}/cancel/", post=EDITOR),
    Route("/api/v1/cases/{case.pk}/rerun/", post=EDITOR),
    Route("/api/v1/cases/{case.pk}/retry/", post=EDITOR, answers=(400,)),
    Route("/api/v1/cases/{case.pk}/files/result.json", get=VIEWER),
    Route("/api/v1/share-links/", get=USER, post=EDITOR, data={"case": "{case.pk}"}),
    Route("/api/v1/share-links/{link.pk}/", get=EDITOR, delete=EDITOR),
]


def test_each_resource_admits_only_those_it_should(request, db):
    walk(ROUTES, request)
