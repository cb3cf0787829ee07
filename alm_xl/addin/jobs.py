"""A ribbon command in a process of its own, so that no call from Excel has to wait for it."""

import json
import sys
import threading
from collections.abc import Sequence
from pathlib import Path

from alm_xl.addin.processes import start_python
from alm_xl.cells.errors import VALUE

# How a state begins. A failure begins with "#", and anything else is the command's answer.
STILL_RUNNING, QUESTION = "~", "?"


class Job:
    def __init__(self, arguments: Sequence[str]) -> None:
        self.state = STILL_RUNNING + "working"
        self._process = start_python(
            Path(sys.executable), "-m", __name__, json.dumps(list(arguments))
        )
        threading.Thread(target=self._follow, daemon=True).start()

    def _follow(self) -> None:
        last = "it ended without a word."
        for line in self._process.stdout or ():
            if line.startswith('"'):
                self.state = json.loads(line)
                if not self.state.startswith(STILL_RUNNING):
                    return
            elif line.strip():
                last = line.strip()
        self.state = f"{VALUE} The command stopped: {last}"

    def stop(self) -> None:
        self._process.kill()


def _tell(state: str) -> None:
    print(json.dumps(state), flush=True)


if __name__ == "__main__":
    from alm_xl.addin.tasks import answer

    _tell(answer(json.loads(sys.argv[1]), lambda step: _tell(STILL_RUNNING + step)))
