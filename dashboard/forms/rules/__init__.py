"""Rules on top of any kind of problem: the sentences that state them, and the widgets that fill those in."""
