"""Study and workspace files: what a session saves, and opens again. docs/saving.md describes both formats."""

from dashboard.workspace.contents import Workspace, capture, restore
from dashboard.workspace.read import read_file
from dashboard.workspace.write import study_file, workspace_file

__all__ = ["Workspace", "capture", "read_file", "restore", "study_file", "workspace_file"]
