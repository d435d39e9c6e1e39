"""Many users at once, on a site that this starts on loopback and then throws away.

    python -m benchmarks.load [--users 20] [--cases 200] [--readers 5]

It runs on SQLite and the embedded broker, and again on PostgreSQL and Redis if TEST_DATABASE_URL
and TEST_REDIS_URL name them. It exits 1 if a case is lost or any request fails.
"""

import argparse
import json
import os
import sys
import tempfile
import threading
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from datetime import datetime
from typing import Any

import numpy as np
import requests

from solver.examples import EXAMPLES, ExampleFiles
from tests.api_client import FINISHED, ApiClient
from tests.stack import Stack, shared_broker, throwaway_database, wait_for

[EXAMPLE] = [example for example in EXAMPLES if example.slug == "paper-noisy"]
LONGEST_RUN = 1800  # s
POLL_PAUSE = 2.0  # s, as the pages poll
READING_PAUSE = 1.0

# Sign-up is throttled by address, and these users all share one.
MAKE_USERS = """
import json
from django.test import Client
from webapp.accounts.models import User
from webapp.api.models import issue_token
from webapp.workspaces.actions import create_workspace

for number in range({count}):
    user, browser = User.objects.create_user(f"user{{number}}@example.com"), Client()
    create_workspace(user)
    browser.force_login(user)
    print(json.dumps([issue_token(user, "Load"), browser.cookies["sessionid"].value]))
"""


class Tally:
    def __init__(self) -> None:
        self.seconds: dict[str, list[float]] = defaultdict(list)
        self.statuses: list[int] = []

    def note(self, kind: str, response: requests.Response, started: float) -> None:
        self.seconds[kind].append(time.perf_counter() - started)
        self.statuses.append(response.status_code)


class User(ApiClient):
    def __init__(self, url: str, token: str, session: str, tally: Tally) -> None:
        super().__init__(url, token)
        self.session, self.tally = session, tally

    def request(self, method: str, path: str, **options: Any) -> requests.Response:
        started = time.perf_counter()
        response = super().request(method, path, **options)
        kind = {"uploads/": "API: upload", "cases/": "API: submit a case"}.get(path)
        self.tally.note(kind if kind and method == "POST" else "API: poll", response, started)
        return response

    def analyse(self, files: ExampleFiles, count: int) -> list[dict[str, Any]]:
        """Upload a record, submit all its cases in one burst, and wait for them."""
        record = self.upload(files, goal="record")["record"]
        submitted = {self.post("cases/", record=record)["id"] for _ in range(count)}

        def all_finished() -> list[dict[str, Any]]:
            cases = self.get("cases/", record=record, page_size=200)["results"]
            assert {case["id"] for case in cases} == submitted, "A case was lost or doubled."
            return cases if all(case["status"] in FINISHED for case in cases) else []

        return wait_for(all_finished, "the cases", seconds=LONGEST_RUN, pause=POLL_PAUSE)

    def browse(self, pages: dict[str, str], done: threading.Event) -> None:
        deadline = time.monotonic() + LONGEST_RUN
        while not done.is_set() and time.monotonic() < deadline:
            for kind, address in pages.items():
                started = time.perf_counter()
                cookies = {"sessionid": self.session}
                response = requests.get(
                    address, cookies=cookies, allow_redirects=False, timeout=120
                )
                self.tally.note(kind, response, started)
                done.wait(READING_PAUSE)

    def pages_to_read(self, files: ExampleFiles) -> dict[str, str]:
        case = self.finished(self.upload(files)["case"])
        return {
            "Page: list of cases": self.get(f"workspaces/{case['workspace']}/")["page"],
            "Page: a finished case": case["page"],
        }


def load(site: Stack, options: argparse.Namespace) -> bool:
    tally, done = Tally(), threading.Event()
    script = MAKE_USERS.format(count=options.users + options.readers)
    keys = map(json.loads, site.manage("shell", "--no-imports", "-c", script).splitlines())
    everyone = [User(site.url, token, session, tally) for token, session in keys]
    files = EXAMPLE.write(site.folder)
    reading = {reader: reader.pages_to_read(files) for reader in everyone[options.users :]}
    tally.seconds.clear()

    started, each = time.perf_counter(), options.cases // options.users
    with ThreadPoolExecutor(len(everyone)) as pool:
        readers = [pool.submit(reader.browse, pages, done) for reader, pages in reading.items()]
        try:
            batches = pool.map(lambda user: user.analyse(files, each), everyone[: options.users])
            cases = [case for batch in batches for case in batch]
        finally:
            done.set()
        for reader in readers:
            reader.result()
    return report(cases, tally, time.perf_counter() - started)


def report(cases: list[dict[str, Any]], tally: Tally, seconds: float) -> bool:
    for case in cases:
        job = case["job"]
        moments = [case["created_at"], job["started_at"], job["finished_at"]]
        created, started, finished = (datetime.fromisoformat(at).timestamp() for at in moments)
        tally.seconds["A case: waiting its turn"].append(started - created)
        tally.seconds["A case: running"].append(finished - started)
    outcomes = Counter(case["status"] for case in cases)
    failures = sum(status >= 300 for status in tally.statuses)
    print(
        f"{dict(outcomes)} in {seconds:.0f} s; {failures} of {len(tally.statuses)} requests failed"
    )
    print("\n| Seconds | Count | Median | 95% | Longest |\n|---|--:|--:|--:|--:|")
    for kind, times in sorted(tally.seconds.items()):
        figures = " | ".join(f"{value:.2f}" for value in np.percentile(times, [50, 95, 100]))
        print(f"| {kind} | {len(times)} | {figures} |")
    return failures == 0 and set(outcomes) == {"done"}


def main() -> int:
    parser = argparse.ArgumentParser(description="Many users at once, on a throw-away site.")
    parser.add_argument("--users", type=int, default=20)
    parser.add_argument("--cases", type=int, default=200, help="in all")
    parser.add_argument("--readers", type=int, default=5, help="further users, who browse")
    options = parser.parse_args()

    setups: dict[str, Any] = {"SQLite and the embedded broker": (nullcontext(""), "")}
    if os.environ.get("TEST_DATABASE_URL"):
        setups["PostgreSQL and Redis"] = (throwaway_database(), shared_broker())
    sound = True
    for name, (new_database, broker) in setups.items():
        print(f"\n## {name}\n", flush=True)
        with (
            tempfile.TemporaryDirectory() as folder,
            new_database as database,
            Stack(folder, DATABASE_URL=database, REDIS_URL=broker) as site,
        ):
            try:
                sound &= load(site, options)
            finally:
                if "ERROR" in site.log():
                    print(site.log(), file=sys.stderr)
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
