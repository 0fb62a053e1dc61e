"""What surrounds every page: the navigation, the steps and the sidebar."""
