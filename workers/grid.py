"""The job of a grid: a few cells, a preview of all, then the cells that settle the limits."""

import math
from collections import deque
from concurrent.futures import wait
from functools import cached_property

import numpy as np

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.scoring import Decision, Grid, decide
from alm_engine.scoring.grid import Integers, Mask
from alm_engine.shortcuts import sampling
from alm_engine.shortcuts.preview import Preview
from alm_engine.study import Study
from workers.backend import Backend
from workers.cells import CellRequest, Cells, Delivery, blocks
from workers.evaluation import Chunks, EvaluationJob
from workers.job import State
from workers.steps import StepError

MOST_FIRST_CELLS = 40
FEWEST_CHUNKS = 2  # in a round
MOST_ROUNDS = 20  # in which a large grid would be covered; the preview is refitted after each
ORDINARY_CHUNKS = 40  # a grid that takes more is large
PATIENCE = 120  # seconds that confirming waits for the back end


def is_large(study: Study) -> bool:
    """Whether projecting its whole grid is a long wait."""
    cells = math.prod(axis.count for axis in study.settings.grid.axes.values())
    return cells > ORDINARY_CHUNKS * study.kind.chunk


class GridJob(EvaluationJob):
    """Projects a grid in rounds, each chosen from the results of those before.

    With `until_firm` it ends as soon as the limits are firm. Which cells are then exact depends
    on the study alone, not on the cache or on the number of workers.
    """

    kind = "grid"

    def __init__(
        self,
        name: str,
        request: CellRequest,
        backend: Backend,
        cells: Cells,
        grid: Grid,
        until_firm: bool = False,
    ) -> None:
        super().__init__(name, request, backend, cells)
        self.grid = grid
        self.aim = request.study  # whose scales and rules choose the next cells
        self._until_firm, self._firm = until_firm, False
        self._preview = Preview(grid, {}, np.zeros(len(grid), dtype=bool))

    def decision(self, study: Study) -> Decision:
        """Score the grid by this study's scales and rules; pending cells are marked estimates."""
        with self._changed:
            estimates, pending, today = self.estimates(), self._pending, self.today()
        settings, filled = study.settings, self._preview.filling(estimates, pending)
        return decide(
            self.grid, study.fund.indicators, filled, today, settings.scores, settings.accept
        )

    def confirmed(self, study: Study) -> Decision:
        """The decision to export or adopt: its target and the corners of its limits are exact.

        Those still estimated are projected now, while the caller waits, even if the job was
        stopped. If one is rejected, the limits are drawn again and their new corners follow.
        Imported results stay as they are.
        """
        while (decision := self.decision(study)).complete or not self._pending.any():
            if not (cells := [cell for cell in decision.zone.unconfirmed if self._pending[cell]]):
                return decision
            self._project_now(np.array(cells) + 1)
            self._refit()
        raise InputError(_("The limits can be exported once every allocation has a score."))

    @property
    def _pending(self) -> Mask:
        return np.asarray(~self._known[1:].all(axis=1))

    def _resting(self) -> State | None:
        return "done" if self._firm else super()._resting()

    def _read_cache(self) -> Delivery:
        delivery = super()._read_cache()
        return Delivery({}) if self._until_firm else delivery

    def _plan(self) -> Chunks:
        if not self._known[self._first_round].all():
            return self._chunks(self._first_round)
        settings = self.aim.settings
        guess = decide(
            self.grid,
            self.aim.fund.indicators,
            self._refit().without_noise(),
            None,
            settings.scores,
            settings.accept,
        )
        firm = sampling.is_firm(guess)
        if firm and self._until_firm:
            self._firm = True
            return deque()
        if firm or not guess.zone.estimated.any():
            return self._chunks(np.flatnonzero(self._pending) + 1)
        count = self._round_of(len(self.grid) / MOST_ROUNDS)
        return self._chunks(sampling.next_cells(guess, count) + 1)

    @cached_property
    def _first_round(self) -> Integers:
        """Today's row, a chunk that spans the grid by itself, then the widest gaps."""
        count = self._round_of(min(3 ** len(self.grid.axes), MOST_FIRST_CELLS)) - 1
        frame = sampling.first_cells(self.grid, self._chunk - 1)
        return np.append(0, sampling.spread(self.grid.positions.astype(float), count, frame) + 1)

    def _round_of(self, cells: float) -> int:
        """Whole chunks, whatever the number of workers, so that all processes ask for the same."""
        return self._chunk * max(math.ceil(cells / self._chunk), FEWEST_CHUNKS)

    def _take(self, delivery: Delivery, timed: bool) -> None:
        super()._take(delivery, timed)
        if timed and not self._known[self._first_round].all():
            self._refit()  # the first preview does not wait for the end of its round

    def _refit(self) -> Preview:
        with self._changed:
            estimates, pending = self.estimates(), self._pending
        preview = Preview(self.grid, estimates, pending)
        with self._changed:
            self._preview = preview
            self._announce()
        return preview

    def _project_now(self, rows: Integers) -> None:
        futures = {
            future
            for some, columns in blocks(~self._known[rows])
            for future in self._cells.order(self._request, rows[some].tolist(), columns)
        }
        try:
            # The caller may be one of a web server's few threads: it does not wait for nobody.
            if wait(futures, PATIENCE if self._backend.health().ok else 0).not_done:
                raise StepError(self._backend.health().message)
            for future in futures:
                self._take(future.result(), timed=False)
        except StepError as error:
            message = _("The target and the corners of the limits could not be projected. {cause}")
            raise InputError(message.format(cause=error.cause)) from None
