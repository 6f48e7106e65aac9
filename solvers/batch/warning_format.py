"""How the command line and its workers print a warning."""


def warning_line(message: Warning | str, *source: object) -> str:
    """For `warnings.formatwarning`: one line, without a file and line that the user never wrote."""
    return f"growthlab: warning: {' '.join(str(message).split())}\n"
