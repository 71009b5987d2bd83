"""A small, quick study on the pension model."""

import yaml

from alm_engine.study import write_example

AWKWARD_NAME = "<b>=Fund</b> & co"


def write_small_study(folder, **sections):
    """Three axes and 5 × 4 × 3 allocations, under a name that looks like markup."""
    file = write_example("pension", folder)
    document = yaml.safe_load(file.read_text(encoding="utf-8"))
    document["projection"] |= {"scenarios": 400, "years": 10}
    axes = {
        "equity": {"min": 0.10, "max": 0.30, "step": 0.05},
        "property": {"min": 0.04, "max": 0.16, "step": 0.04},
        "cash": {"min": 0.0, "max": 0.04, "step": 0.02},
    }
    document |= {
        "name": AWKWARD_NAME,
        "shocks": {},
        "grid": {"axes": axes},
        "scores": {"funding": {"worst": 0.8, "best": 1.1}, "worst_funding": {}},
        "accept": {"within": 25},
        "optimiser": {},
        **sections,
    }
    file.write_text(yaml.safe_dump(document, sort_keys=False), encoding="utf-8")
    return file
