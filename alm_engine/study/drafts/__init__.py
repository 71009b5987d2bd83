"""Studies while they are edited: incomplete or wrong for a while, and able to say how."""

from alm_engine.study.drafts.draft import Draft
from alm_engine.study.drafts.faults import Problem, class_labels, problems
from alm_engine.study.drafts.guide import Guide, guide_for

__all__ = ["Draft", "Guide", "Problem", "class_labels", "guide_for", "problems"]
