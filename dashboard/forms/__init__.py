"""Where the user states the question: a `Form` for each kind of problem and of support, and sentences for rules."""
