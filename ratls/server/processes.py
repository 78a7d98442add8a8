"""Whether the editor's process is still there."""

import psutil


def is_running(process_id: int) -> bool:
    """Whether a process exists and has not ended."""
    try:
        return psutil.Process(process_id).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
    except (psutil.AccessDenied, OSError, ValueError):  # there is no telling
        return True
