"""Every fault that a caller can mend. The message names the cause and says what to do."""


class CipherlensError(Exception):
    """`code` is stable, for programs; the message is for people."""

    code = "error"

    def __init__(self, detail: str, code: str | None = None) -> None:
        super().__init__(detail)
        if code:
            self.code = code


class UnreadableInput(CipherlensError):
    """A file that is empty, damaged, or in no format that we read."""

    code = "unreadable_input"


class NothingToRead(CipherlensError):
    """A blank page (`blank_page`), or too little writing (`too_few_glyphs`)."""

    code = "blank_page"


class BadOption(CipherlensError):
    code = "bad_option"


class LimitExceeded(CipherlensError):
    code = "limit_exceeded"
