"""Plain functions from results to Plotly figures. Nothing here imports Streamlit, so a notebook gets the same."""
