"""What an installation keeps: studies with all their versions, drafts and column mappings."""

from alm_engine.records.drafts import KeptDraft
from alm_engine.records.entries import Conflict, NotFound, SavedStudy, Version
from alm_engine.records.studies import Records

__all__ = ["Conflict", "KeptDraft", "NotFound", "Records", "SavedStudy", "Version"]
