"""The errors that end a command with a message instead of a traceback."""


class GtpspecError(Exception):
    """Its text is shown to the user, and `exit_status` ends the command."""

    exit_status = 2


class UsageError(GtpspecError):
    """A wrong call, profile or file."""


class NodeError(GtpspecError):
    """The node cannot be started, reached or driven, so no verdict is possible."""

    exit_status = 3
