"""Makes file permissions hold for a child process, even when the tests run as root."""

import ctypes
import os

import pytest

_PR_CAPBSET_DROP = 24
# CAP_CHOWN, CAP_DAC_OVERRIDE, CAP_DAC_READ_SEARCH and CAP_FOWNER, from linux/capability.h.
_FILE_CAPABILITIES = (0, 1, 2, 3)

_IS_ROOT = hasattr(os, "geteuid") and os.geteuid() == 0

needs_root = pytest.mark.skipif(not _IS_ROOT, reason="only root can give a file away")


def _give_up_powers():
    prctl = ctypes.CDLL(None, use_errno=True).prctl
    for capability in _FILE_CAPABILITIES:
        if prctl(_PR_CAPBSET_DROP, capability, 0, 0, 0) != 0:
            raise OSError(ctypes.get_errno(), "cannot drop a capability")


# A `preexec_fn` by which root's child gives up its power over permissions and owners.
obey_permissions = _give_up_powers if _IS_ROOT else None
