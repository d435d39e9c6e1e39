from dataclasses import asdict

import solver
from frontend.result import verdict
from solver import memory
from solver.briefing.rival_fits import with_runner_up
from solver.events.before_fit import in_service
from solver.options import Progress
from solver.wording import counted
from webapp.cases.models import Case
from webapp.cases.review import review
from webapp.cases.surveys import run_survey, size_of
from webapp.files.deletion import releasing_files
from webapp.files.store import FileStore
from webapp.jobs.memory import require_memory
from webapp.jobs.registry import Commit, handler


@handler("cases.run")
def run_case(case: Case, progress: Progress) -> Commit:
    progress(0, "Loading the inputs")
    network = case.network_version.load() if case.network_version else None
    result = _run_fit(case, network, progress) if network else run_survey(case, progress)
    progress(1, "Saving the result")
    with FileStore(case.workspace, case.job.user if case.job else None) as store:
        case.result = store.arrays(result)
    case.solver_version = solver.__version__

    def commit() -> None:
        with releasing_files(case.workspace_id):
            case.save(update_fields=["result", "solver_version", "summary", "verdict"])
            review(case, network)

    return commit


def _run_fit(case: Case, network: solver.Network, progress: Progress) -> solver.Result:
    record, options = case.record.load(), case.load_options()
    require_memory(
        memory.analysis_mb(network, record),
        f"Analysing {size_of(record)} on {counted(network.size, 'node')}",
        "Use a shorter record, fewer channels or a smaller network",
    )
    result = solver.analyze(network, record, options, progress)
    case.summary, case.verdict = result.summary(), asdict(verdict(result, network))
    progress(1, "Fitting the runner-up")
    return with_runner_up(result, in_service(network, options))
