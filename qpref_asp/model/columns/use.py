"""What an instance does with a column."""


class Use:
    """Whether a variable is `ordered` by size, whether it is `compared`, and the `words` that name its values."""

    def __init__(self, *, ordered: bool = False, compared: bool = False) -> None:
        self.ordered = ordered
        self.compared = compared
        self.words: set[str] = set()

    def add(self, other: "Use") -> None:
        self.ordered |= other.ordered
        self.compared |= other.compared
        self.words |= other.words
