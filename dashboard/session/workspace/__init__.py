"""Study and workspace files: what a work saves, and opens again. docs/saving.md describes both formats."""

from dashboard.session.workspace.contents import Workspace, capture, restore
from dashboard.session.workspace.read import read_file
from dashboard.session.workspace.write import study_file, workspace_file

__all__ = ["Workspace", "capture", "read_file", "restore", "study_file", "workspace_file"]
