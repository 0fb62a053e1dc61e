"""Every sentence that tells of a study or a result, as literal text. Nothing here knows Streamlit or Plotly."""
