"""axe-core's verdict on a page, for any browser test."""

from axe_playwright_python.sync_playwright import Axe

SERIOUS = {"serious", "critical"}


def assert_accessible(page):
    # The thousands of shapes inside a plot take axe seconds, and hold nothing that it can judge.
    report = Axe().run(page, context={"exclude": [".main-svg"]}).response
    findings = [
        f"{violation['id']}: {violation['help']}\n  {node['html']}\n  {node['failureSummary']}"
        for violation in report["violations"]
        if violation["impact"] in SERIOUS
        for node in violation["nodes"]
    ]
    assert not findings, f"axe-core on {page.url}:\n" + "\n".join(findings)
