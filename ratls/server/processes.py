"""Whether the editor's process is still there."""

import os
import sys
from pathlib import Path


def is_running(process_id: int) -> bool:
    """Whether a process exists and has not ended."""
    if sys.platform == "win32":  # where `os.kill` would kill it
        import ctypes

        synchronize, wait_timeout = 0x100000, 0x102
        kernel = ctypes.windll.kernel32
        handle = kernel.OpenProcess(synchronize, False, process_id)
        is_alive = bool(handle) and kernel.WaitForSingleObject(handle, 0) == wait_timeout
        kernel.CloseHandle(handle)
        return is_alive
    try:
        os.kill(process_id, 0)
        status = Path(f"/proc/{process_id}/stat").read_bytes()
    except ProcessLookupError:
        return False
    except OSError:  # it is another user's, or there is no /proc
        return True
    _, _, after_name = status.rpartition(b")")
    state, *_ = after_name.split()
    return state != b"Z"  # a zombie: dead, but not yet reaped
