"""A kind of study whose fund answers at once, notes every call and can be held up.

It is steered through files in its `desk` folder, so that it obeys in worker processes too.
"""

import json
import os
import sys
import time
import uuid
from pathlib import Path

import numba
import numpy as np
import pandas as pd

from alm_engine.fund import Estimate, Evaluation
from alm_engine.fund.conditions import IndicatorSet
from alm_engine.fund.kinds import KINDS, FundKind
from alm_engine.study import Study
from alm_engine.study.parsing import parse_settings
from alm_engine.study.settings import StudySettings
from alm_engine.study.tables import Tables
from tests.kit.toy_fund import ToyFund
from tests.kit.waiting import until


class Settings(StudySettings):
    desk: str


class Fund(ToyFund):
    def __init__(self, inputs):
        super().__init__(noise=0.01)
        self.settings, self.desk = inputs.settings, Desk(Path(inputs.settings.desk))
        self.indicators = IndicatorSet(self.indicators.values(), dict(inputs.conditions))

    def evaluate(self, allocations, indicators, effort="full"):
        self.desk.attend(len(allocations), indicators, effort)
        estimates = {}
        for name in indicators:
            plain, condition = self.indicators.source(name)
            found = super().evaluate(allocations, [plain]).estimates[plain]
            fall = condition.shock.equity
            shift = fall * allocations.weights[:, 0] + (self.settings.seed - 1) / 1000
            estimates[name] = Estimate(found.value + shift, found.batches + shift[:, None])
        return Evaluation(estimates, len(allocations) * len(indicators))


KIND = FundKind(name="toy", settings=Settings, build=Fund)


class Desk:
    def __init__(self, folder):
        self.folder = folder

    def calls(self, effort=None):
        """Those begun, oldest first."""
        files = sorted(self.folder.glob("*.call"))
        calls = [json.loads(file.read_text()) for file in files]
        return [call for call in calls if effort in (None, call["effort"])]

    def cells(self):
        return sum(call["rows"] * len(call["indicators"]) for call in self.calls())

    def order(self, **orders):
        """`full` and `search`: how many calls of that effort may end. `fault`: see `attend`."""
        self._write("orders", orders)

    def attend(self, rows, indicators, effort):
        call = {"rows": rows, "indicators": indicators, "effort": effort, "pid": os.getpid()}
        earlier = len(list(self.folder.glob(f"*.{effort}.call")))
        self._write(f"{time.time_ns()}-{uuid.uuid4()}.{effort}.call", call)

        def hold():
            until(lambda: earlier < self._orders().get(effort, np.inf))

        match self._orders().get("fault"):
            case "raise":
                raise ZeroDivisionError("no assets left")
            case "crash":
                os._exit(1)
            case "compile":
                with numba.core.event.trigger_event("numba:compile"):
                    hold()
        hold()

    def _orders(self):
        file = self.folder / "orders"
        return json.loads(file.read_text()) if file.exists() else {}

    def _write(self, name, content):
        draft = self.folder / str(uuid.uuid4())
        draft.write_text(json.dumps(content))
        draft.replace(self.folder / name)


def document(desk):
    """Its 7 × 5 cells and today make three steps of twelve."""
    return {
        "format_version": 1,
        "name": "Toy",
        "model": "toy",
        "valuation_date": "2025-12-31",
        "curve": "curve.csv",
        "desk": str(desk),
        "grid": {
            "axes": {"equity": {"min": 0.0, "max": 0.06}, "property": {"min": 0.0, "max": 0.04}}
        },
        "scores": {"mean": {}, "volatility": {}},
        "accept": {"top": 10},
        "optimiser": {"population": 16},
    }


def study(desk):
    curve = pd.DataFrame({"maturity": [1.0, 10.0], "rate": [0.02, 0.03]})
    return Study(parse_settings(document(desk), "toy"), Tables({"curve": curve}))


if __name__ == "__main__":
    from workers import keys
    from workers.commands import worker

    KINDS["toy"] = KIND
    keys.build = lambda: sys.argv[1]
    worker()
