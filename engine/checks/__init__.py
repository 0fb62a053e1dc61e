"""Checks on what users give: fields, names and limits, and the errors that they raise."""
