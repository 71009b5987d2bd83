from enum import StrEnum


class CompareId(StrEnum):
    """The ids of the Compare page's components."""

    ADDRESS = "compare-address"  # what the address asked for, or None for the visitor's own pins
    SHOWN = "compare-shown"  # the pins on screen, as in a link
    LINKED = "compare-linked"
    ADOPT = "compare-adopt"
    LEAVE = "compare-leave"
    FOCUS = "compare-focus"
    UNPIN = "compare-unpin"
    OFFER = "compare-offer"
    TYPE_IN = "compare-type-in"
    DIALOG = "compare-dialog"
    FIELD = "compare-field"
    FAULT = "compare-fault"
    SUBMIT = "compare-submit"

    POLL = "compare-poll"
    STATUS = "compare-status"
    TITLE = "compare-title"
    LEAD = "compare-lead"
    MAIN = "compare-main"
    FURTHER = "compare-further"

    DETAIL_POLL = "compare-detail-poll"
    DETAIL = "compare-detail"
    TRADES = "compare-trades"
    FANS = "compare-fans"
    SERIES = "compare-series"
    FIXED_TITLE = "compare-fixed-title"
    FIXED = "compare-fixed"
    CAPITAL = "compare-capital"

    OUTLOOK_POLL = "compare-outlook-poll"
    OUTLOOK_OFFER = "compare-outlook-offer"
    OUTLOOK_START = "compare-outlook-start"
    OUTLOOK_STATUS = "compare-outlook-status"
    OUTLOOK = "compare-outlook"

    ACCOUNTS_POLL = "compare-accounts-poll"
    ACCOUNTS_TITLE = "compare-accounts-title"
    ACCOUNTS = "compare-accounts"
    SCENARIO = "compare-scenario"
    NUMBER = "compare-number"
    NOTABLE = "compare-notable"
    EXPORT = "compare-export"
