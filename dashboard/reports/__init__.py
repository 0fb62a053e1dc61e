"""The work told as a whole: decisions compared, pinned runs, the report. Nothing here knows Streamlit."""
