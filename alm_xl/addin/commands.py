"""What the add-in asks of Python besides the catalogue. A failure is text that starts with "#"."""

import xlwings as xw

from alm_xl.addin.jobs import Job
from alm_xl.addin.tasks import answer
from alm_xl.cells.errors import VALUE
from alm_xl.cells.results import Cell
from alm_xl.functions import CATALOGUE
from alm_xl.udfs import StoredValues

_jobs: list[Job] = []


@xw.func
def ready() -> str:
    return "ready"


@xw.func
def start_job(*arguments: str) -> str:
    """xlwings takes the annotation for a converter, and hands over empty text as None."""
    stop_job()
    _jobs.append(Job([argument or "" for argument in arguments]))
    return job_state()


@xw.func
def job_state() -> str:
    return _jobs[0].state if _jobs else f"{VALUE} Python was restarted; choose the command again."


@xw.func
def stop_job() -> str:
    while _jobs:
        _jobs.pop().stop()
    return "stopped"


# A signed add-in of the first release calls these three, and waits for them.
@xw.func
def template_file(name: str) -> str:
    return answer(["template_file", name])


@xw.func
def doctor_report() -> str:
    return answer(["doctor_report"])


@xw.func
def audit_snapshot(snapshot: str, book_name: str, output: str) -> str:
    return answer(["audit_snapshot", snapshot, book_name, output])


@xw.func
@xw.arg("*values", StoredValues)
def steps(name: str, *values: object) -> list[list[Cell]]:
    from alm_xl.audit.explain import explain

    return explain(CATALOGUE[name], values)
