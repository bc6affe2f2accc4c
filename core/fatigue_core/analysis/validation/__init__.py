"""Recomputes known values on this installation, for labs that must show that their software computes correctly."""

import logging
import math
from itertools import chain, repeat

from fatigue_core.analysis.validation.checks import Check
from fatigue_core.analysis.validation.fitted import on_check_series, on_steel
from fatigue_core.analysis.validation.further_jobs import further_inputs, strain_and_welds
from fatigue_core.analysis.validation.published import from_parameters
from fatigue_core.data.messages import joined
from fatigue_core.data.progress import Checkpoint, no_checkpoint
from fatigue_core.data.series import Series


def validate(steel: Series, checkpoint: Checkpoint = no_checkpoint) -> list[Check]:
    """`steel` is the 20MnCr5 example. A calculation that breaks counts as failed, and the others go on."""
    groups, checks = (
        [*on_steel(steel), *on_check_series(), *from_parameters(), *further_inputs(), *strain_and_welds()],
        [],
    )
    for number, group in enumerate(groups):
        checkpoint(number / len(groups))
        try:
            values = [math.nan if value is None else float(value) for value in group.compute()]
        except Exception:
            logging.exception("%s could not be computed", group.title)
            values = []
        for (name, expected), value in zip(group.expected.items(), chain(values, repeat(math.nan)), strict=False):
            checks.append(Check(joined([group.title, name], ": "), group.source, expected, value, group.tolerance))
    return checks
