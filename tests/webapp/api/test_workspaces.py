def test_an_invitation_admits_one_person_who_may_leave(api, api_of, workspace, editor, outsider):
    invitation = api.post("invitations/", {"workspace": workspace.pk, "role": "viewer"}).json()
    assert api_of(editor).get("invitations/").json()["count"] == 0
    guest, token = api_of(outsider), {"token": invitation["link"].split("/")[-2]}
    member = guest.post("invitations/accept/", token).json()
    assert guest.get(f"workspaces/{workspace.pk}/").json()["role"] == "viewer"
    assert guest.delete(f"members/{member['id']}/").status_code == 204
    assert guest.post("invitations/accept/", token).status_code == 404


def test_the_last_owner_cannot_step_down(api):
    [member] = api.get("members/").json()["results"]
    refusal = api.patch(f"members/{member['id']}/", {"role": "viewer"})
    assert "needs an owner" in refusal.json()["detail"]


def test_an_item_cannot_be_moved_to_another_workspace(api, network, workspace):
    other = api.post("workspaces/", {"name": "Other"}).json()["id"]
    changed = api.patch(f"networks/{network.pk}/", {"name": "New", "workspace": other}).json()
    assert (changed["name"], changed["workspace"]) == ("New", str(workspace.pk))
