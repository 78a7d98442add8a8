"""Error recovery: recognises common mistakes, so that each gets one clear message."""
