"""Why something cannot go into the day's log."""

from rescheduling.railway.text import Text, say


class Refusal(Exception):
    """An order, incident or report cannot be carried out. The reason is worded for a dispatcher."""

    def __init__(self, en: str, ja: str, **values: object) -> None:
        self.reason: Text = say(en, ja, **values)
        super().__init__(self.reason.en)


class Conflict(Refusal):
    """Someone else has dealt with the same thing since the sender last saw the day."""
