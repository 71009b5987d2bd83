"""Running the kernel over a world's scenarios, on all cores."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.common.compiled import aligned_zeros, in_parallel
from alm_engine.fund import Allocations
from alm_engine.savings.kernel import layout
from alm_engine.savings.kernel.layout import LANES, Block, Output, Plan, Records, Rules, State
from alm_engine.savings.kernel.projection import project
from alm_engine.savings.markets import World
from alm_engine.savings.model import SavingsModel
from alm_engine.savings.slabs import Slab, slab_of

ALLOCATIONS_AT_ONCE = 4  # their positions and a year's prices fit in a core's cache


class Run(NamedTuple):
    """Allocations to project. `starts` and `plan` have a row for each."""

    world: World
    starts: State
    plan: Plan
    rules: Rules
    history: bool = False
    summary_only: bool = False  # the rest of the output takes five times the memory

    @property
    def scenario_years(self) -> int:
        """The work that it takes."""
        return len(self.plan.weights) * self.world.scenarios * self.world.years


@dataclass(frozen=True)
class Projection:
    """The kernel's output with a last axis of scenarios; see `layout.Output`."""

    outputs: Sequence[Output]  # by block
    scenarios: int

    def summary(self, field: str) -> Floats:
        """(allocations, scenarios)."""
        return self._joined("summary", field)

    def history(self, field: str) -> Floats:
        """(allocations, years + 1, scenarios)."""
        return self._joined("history", field)

    def outgo(self) -> Floats:
        """Return the best estimate's deflated flows, (allocations, years + 1, scenarios)."""
        return self._joined("outgo")

    def by_profile(self) -> Floats:
        """Return the best estimate, (allocations, profiles, scenarios)."""
        return self._joined("by_profile")

    def _joined(self, part: str, field: str | None = None) -> Floats:
        blocks = [getattr(output, part) for output in self.outputs]
        blocks = blocks if field is None else [block[field] for block in blocks]
        return np.ascontiguousarray(np.concatenate(blocks, axis=-1)[..., : self.scenarios])


def project_all(model: SavingsModel, runs: Sequence[Run]) -> list[Projection]:
    """Several runs at once, so that no core waits for the end of one."""
    outputs: list[list[Output]] = [[] for _run in runs]
    for place in range(max((len(run.world.slabs) for run in runs), default=0)):
        due = [(index, run) for index, run in enumerate(runs) if place < len(run.world.slabs)]
        worlds = list(dict.fromkeys(run.world for _index, run in due))
        wanted = [(world, world.slabs[place]) for world in worlds]
        built = in_parallel(lambda slab: slab_of(model, *slab), wanted)
        slabs = dict(zip(worlds, built, strict=True))
        tasks = [(index, block) for index, run in due for block in slabs[run.world].blocks]
        done = in_parallel(lambda task: _project_block(runs[task[0]], task[1]), tasks)
        for (index, _block), output in zip(tasks, done, strict=True):
            outputs[index].append(output)
    return [Projection(each, run.world.scenarios) for each, run in zip(outputs, runs, strict=True)]


def project_on(slab: Slab, run: Run) -> Projection:
    """Project a run on scenarios that the caller has priced."""
    outputs = in_parallel(lambda block: _project_block(run, block), slab.blocks)
    return Projection(outputs, slab.scenarios)


def advance(run: Run, block: Block) -> State:
    """Where each allocation stands at the end of a single path."""
    ends = _room_for(run, len(run.plan.weights))
    project(run.starts, ends, block, run.plan, run.rules, _blank_output(run.plan, history=False))
    return ends


def _project_block(run: Run, block: Block) -> Output:
    output = _blank_output(run.plan, run.history)
    project(run.starts, _room_for(run, ALLOCATIONS_AT_ONCE), block, run.plan, run.rules, output)
    if run.summary_only:
        return output._replace(outgo=np.empty(0), by_profile=np.empty(0))
    return output


def _room_for(run: Run, allocations: int) -> State:
    parts = run.starts
    return State._make(aligned_zeros((allocations, *each.shape[1:]), each.dtype) for each in parts)


def _blank_output(plan: Plan, history: bool) -> Output:
    allocations, dates, profiles = plan.terms.shape
    return Output(
        summary=aligned_zeros((allocations,), layout.SUMMARY),
        outgo=aligned_zeros((allocations, dates, LANES)),
        by_profile=np.zeros((allocations, profiles, LANES)),
        history=np.zeros((allocations if history else 0, dates), layout.ACCOUNTS),
    )


def rows_of(state: State, rows: slice | np.ndarray) -> State:
    """Return the positions of some of the allocations."""
    return State._make(part[rows] for part in state)


def rows_of_plan(plan: Plan, rows: slice | np.ndarray) -> Plan:
    """Return the plan of some of the allocations."""
    return Plan(plan.weights[rows], plan.rebalance[rows], plan.terms[rows], plan.falls)


def opening_states(model: SavingsModel, allocations: int) -> State:
    """Return today's position, once for each allocation."""
    return rows_of(model.opening, np.zeros(allocations, dtype=int))


def plan_for(
    model: SavingsModel, allocations: Allocations, world: World, terms: Records, ramp: int = 0
) -> Plan:
    """Targets follow each allocation's glide path, reached from today's weights in `ramp` years.

    Nothing is traded on the first day, when the world's shock strikes.
    """
    year = world.elapsed + np.arange(world.years + 1)
    start = allocations.weights[:, None]
    end = allocations.levers.get("final_weights", allocations.weights)[:, None]
    along = np.minimum(year / model.settings.asset_liability_view.years, 1.0)[:, None]
    weights = start + along * (end - start)
    if ramp:
        weights += np.maximum(1 - year / ramp, 0.0)[:, None] * (model.today - weights)
    usual = np.full(len(allocations), model.settings.investment.rebalancing_period)
    period = np.rint(allocations.levers.get("rebalancing_period", usual))[:, None]
    rebalance = (year % period == 0) | (year <= ramp)
    rebalance[:, 0] = False
    terms = np.repeat(terms[None], len(allocations), axis=0)
    terms["lapse"][:, 0] = world.shock.mass_lapse
    return Plan(np.ascontiguousarray(weights), rebalance, terms, model.falls(world.shock))


def traded_at_once(model: SavingsModel, allocations: Allocations, world: World) -> State:
    """Each allocation, bought today at the unshocked prices of the world's generator."""
    starts = opening_states(model, len(allocations))
    return after_first_day(model, starts, allocations, World(world.generator, 1, 1), trade=True)


def after_first_day(
    model: SavingsModel, starts: State, allocations: Allocations, world: World, trade: bool = False
) -> State:
    """Once the world's shock has struck, any mass lapse is paid and any trade is made."""
    first_day = replace(world, scenarios=1, years=1)
    economy, quotes, moves = slab_of(model, first_day, first_day.slabs[0]).blocks[0]
    terms = model.liabilities.terms(world.elapsed, 1, "run_off")[:1]
    plan = plan_for(model, allocations, replace(world, years=0), terms)
    plan.rebalance[:, 0] = trade
    run = Run(first_day, starts, plan, model.rules)
    return advance(run, Block(economy[:1], quotes[:1], moves[:1]))


def rolled_forward(model: SavingsModel, allocations: Allocations, years: int) -> State:
    """After these years as a going concern on the central path, converging to each allocation."""
    world = World("central", 1, years)
    if years == 0:
        return traded_at_once(model, allocations, world)
    terms = model.liabilities.terms(0, years, "going_concern")
    plan = plan_for(model, allocations, world, terms, ramp=years)
    run = Run(world, opening_states(model, len(allocations)), plan, model.rules)
    return advance(run, slab_of(model, world, world.slabs[0]).blocks[0])
