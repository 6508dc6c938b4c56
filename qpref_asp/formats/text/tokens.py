"""Defines a token: a piece of a text that knows its sort and its place."""


class Token(str):
    """What a terminal of the grammar matched. It is equal to any string with the same characters."""

    __slots__ = ("column", "end", "line", "start", "terminal")

    terminal: str
    start: int
    end: int
    line: int
    column: int

    @staticmethod
    def of(text: str, terminal: str, start: int, end: int, line: int, column: int) -> "Token":
        """Return a token. `start` and `end` are indexes in the whole text; `line` and `column` count from 1."""
        token = Token(text)
        token.terminal = terminal
        token.start, token.end = start, end
        token.line, token.column = line, column
        return token

    def with_text(self, text: str) -> "Token":
        """Return a token at the same place that says something else."""
        return Token.of(text, self.terminal, self.start, self.end, self.line, self.column)

    def with_terminal(self, terminal: str) -> "Token":
        """Return a token at the same place that is of another sort."""
        return Token.of(self, terminal, self.start, self.end, self.line, self.column)
