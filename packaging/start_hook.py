"""Runs first in the stand-alone build, because PyInstaller's own hooks load Qt before main.py starts."""

from fatigue_gui.oldest_windows import leave_if_too_old

leave_if_too_old()
