"""Workbooks, read as a spreadsheet shows them: with what number formats, strike-out and hiding add to the values."""
