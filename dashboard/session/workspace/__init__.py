"""Study and workspace files: what the work is saved as, and opened from again. docs/saving.md describes the formats."""

from dashboard.session.workspace.read import Opened, read_file
from dashboard.session.workspace.write import may_be_too_large, study_file, workspace_file

__all__ = ["Opened", "may_be_too_large", "read_file", "study_file", "workspace_file"]
