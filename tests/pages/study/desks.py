import datetime

from alm_engine.records import KeptDraft
from pages.study.desk import Desk


def desk_of(draft):
    kept = KeptDraft("id", None, None, "", datetime.datetime.now(datetime.UTC), draft)
    return Desk("id", kept, None, None)
