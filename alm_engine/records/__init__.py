"""What an installation keeps: studies with all their versions, drafts, mappings and decisions."""

from alm_engine.records.adoptions import Adoption, Motion
from alm_engine.records.drafts import KeptDraft
from alm_engine.records.entries import Conflict, NotFound, SavedStudy, Version
from alm_engine.records.studies import Records

__all__ = [
    "Adoption",
    "Conflict",
    "KeptDraft",
    "Motion",
    "NotFound",
    "Records",
    "SavedStudy",
    "Version",
]
