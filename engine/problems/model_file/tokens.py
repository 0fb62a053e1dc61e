"""The words of an LP file."""

import re
from collections.abc import Container, Iterator

from engine.problems.model_file.draft import NUMBER, SlipError

_LETTER = r"[^\s+\-<>=:*^\[\]]"
# Whatever stands in an index belongs to the name: x[New-York,-2].
_NAME = rf"(?![,;/]){_LETTER}(?:\[[^\s\[\]]*\]|\([^\s()]*\)|{_LETTER})*"
_KINDS = {
    "arrow": r"<?->",
    "sense": r"[<>]=?|=[<>=]?",
    "sign": r"[-+]",
    "number": NUMBER,
    "colon": ":",
    "times": r"\*",
    "power": r"\^",
    "open": r"\[",
    "close": r"\](?:/\d+)?",
    "name": _NAME,
    "other": r"\S",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _KINDS.items()))
_SPACED_WRITERS = re.compile(r"\\ (LP format - for model browsing|SCIP STATISTICS)")
_PLAIN = re.compile(rf"[-+]?(?:{NUMBER}|(?i:inf(?:inity)?))|[-+<>=*^/\[\]]+2?|.*:.*|\w+=\S*")


def whole_names(lines: list[str], body: list[tuple[int, str]], listed: list[str]) -> set[str]:
    """Names such as `A->B` or `1st`, which would otherwise be taken apart.

    They are those that the file lists as integer. Gurobi and SCIP put spaces round every sign, so in their files
    they are also all other words, unless one may as well be a sum of the file's variables that was typed in later.
    """
    names = {name for text in listed for name in text.split() if not _PLAIN.fullmatch(name)}
    if not any(_SPACED_WRITERS.match(line) for line in lines[:5]):
        return names
    words = {word: number for number, text in body for word in text.split() if not _PLAIN.fullmatch(word)}
    for word in words.keys() - names:
        parts = {token[0] for token in _TOKEN.finditer(word) if token.lastgroup == "name"}
        if parts != {word} and parts <= words.keys():
            raise SlipError(words[word], f"'{word[:60]}' may be a name or a formula; put spaces between its parts")
    return names | words.keys()


def _split(text: str, names: Container[str]) -> Iterator[tuple[str, str]]:
    for word in text.split():
        if word.removesuffix(":") in names or (word.endswith(":") and word.count(":") == 1 and len(word) > 1):
            yield "name", word.removesuffix(":")
            if word.endswith(":"):
                yield "colon", ":"
        else:
            yield from ((str(token.lastgroup), token[0]) for token in _TOKEN.finditer(word))


class Tokens:
    """A section's tokens, read from the front. `ahead` counts from the next one."""

    def __init__(self, body: list[tuple[int, str]], names: Container[str]) -> None:
        self._tokens = [(kind, word, number) for number, text in body for kind, word in _split(text, names)]
        self._end = ("end", "", body[-1][0] if body else 0)
        self._position = 0
        for at, (kind, word, number) in enumerate(self._tokens):
            unmatched = word.count("(") != word.count(")") and word not in names
            if kind == "name" and unmatched and self.kind(at + 1) != "colon":
                raise SlipError(number, f"brackets don't group terms, and '{word}' would be a variable; multiply out")

    def _peek(self, ahead: int) -> tuple[str, str, int]:
        position = self._position + ahead
        return self._tokens[position] if position < len(self._tokens) else self._end

    def kind(self, ahead: int = 0) -> str:
        return self._peek(ahead)[0]

    def text(self, ahead: int = 0) -> str:
        return self._peek(ahead)[1]

    @property
    def line(self) -> int:
        return self._peek(0)[2]

    def expected(self, what: str, advice: str = "") -> SlipError:
        found = f"'{self.text()[:60]}'" if self.text() else "the section's end"
        return SlipError(self.line, f"expected {what}, and found {found}" + (advice and f"; {advice}"))

    def take(self, kind: str, what: str = "") -> str:
        if self.kind() != kind:
            raise self.expected(what or f"a {kind}")
        self._position += 1
        return self.text(-1)

    def at_label(self) -> bool:
        return self.kind(1) == "colon"

    def label(self) -> str | None:
        if not self.at_label():
            return None
        self._position += 2
        return self.text(-2)

    def sense(self) -> str:
        """One of <, > and =."""
        return self.take("sense", "'+', '-' or a comparison").strip("=") or "="

    def sign(self) -> float:
        sign = 1.0
        while self.kind() == "sign":
            sign *= -1 if self.take("sign") == "-" else 1
        return sign

    def number_length(self, ahead: int = 0) -> int:
        """How many tokens a number with its sign takes there; 0 if there is none."""
        signs = self.kind(ahead) == "sign"
        found = self.kind(ahead + signs) == "number" or self.text(ahead + signs).lower() in ("inf", "infinity")
        return signs + 1 if found else 0

    def signed_number(self) -> float:
        sign = self.sign()
        if not self.number_length():
            raise self.expected("a number")
        return sign * float(self.take(self.kind()))

    def ends_line(self, ahead: int) -> bool:
        return self.kind(ahead + 1) == "end" or self._peek(ahead + 1)[2] > self._peek(ahead)[2]

    def end_line(self, advice: str) -> None:
        if not (self.ends_line(-1) or self.at_label()):
            raise self.expected("a new line", advice)

    def names_in_brackets(self) -> Iterator[str]:
        """The variables of a quadratic part, `[ x ^ 2 + x * y ] / 2`."""
        while self.kind() not in ("close", "end"):
            if self.kind() == "name":
                yield self.text()
            self._position += 1
        self.take("close", "']'")
        if self.text() == "/":
            self._position += 1
            self.take("number")
