"""The script that Streamlit runs on every click."""

# A spawned worker runs the main script again under another name, and has no use for Streamlit.
if __name__ == "__main__":
    from dashboard.shell import frame

    frame.show()
