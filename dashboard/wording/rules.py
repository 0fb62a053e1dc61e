"""What the user has forced or ruled, which belongs beside every decision that it shaped."""

from engine import Study
from engine.checks.names import listing
from engine.rows import in_words


def constraints_in_words(study: Study, most: int = 20) -> list[str]:
    """A sentence for what is forced in, one for what is forced out, and one for each of the first `most` rules."""
    forced = {"Forced in": study.force_in, "Forced out": study.force_out}
    sentences = [f"{kind}: {listing(names, max(most, 5))}." for kind, names in forced.items() if names]
    sentences += [f"Rule {number}: {in_words(rule)}." for number, rule in enumerate(study.rules[:most], 1)]
    rest = len(study.rules) - most
    return [*sentences, f"And {rest:,} more {'rule' if rest == 1 else 'rules'}."] if rest > 0 else sentences
