"""Whether a sheet's table holds results of fatigue tests, or only shares some words with one that does."""

from itertools import pairwise

from fatigue_core.tables.counts import counts_up
from fatigue_core.tables.headers import OUTCOME_ROLES
from fatigue_core.tables.outcome_words import outcome_word
from fatigue_core.tables.reader import TableReader
from fatigue_core.tables.roles import Roles
from fatigue_core.tables.stress_and_life import falls_with

_MOST_COLUMNS_TRIED = 40


def resembles_results(roles: Roles) -> bool:
    """For a table that could not be read. A question about it is asked only if it does."""
    headers = roles.table.headers
    if roles.chosen or any(outcome_word(cell) for at in roles.of(*OUTCOME_ROLES) for cell in roles.cells(at)):
        return True
    stresses = roles.of("stress") or [index for index, header in headers.items() if header.role == "stress"]
    lives = {
        index: header
        for index, header in headers.items()
        if header.role == "cycles" and max(roles.numbers(index), default=0) * header.factor >= 1
    }
    return max(falls_with(Roles(roles.table, roles.taken | lives), stresses).values(), default=0) > 0.15


def holds_tests(reader: TableReader) -> bool:
    """For a table that was read."""
    roles, specimens = reader.roles, [entry.specimen for entry in reader.entries]
    if roles.chosen or roles.table.is_own_form or not roles.of("stress"):
        return True
    if any(map(roles.cells, roles.of(*OUTCOME_ROLES))):
        return any(each.stress for each in specimens)
    return any(each.runout or not each.problem for each in specimens) and not _follows_one_test(roles)


def _follows_one_test(roles: Roles) -> bool:
    """The cycles only grow, whatever the stress: from the start of a test, or along with a crack or the like."""
    counts = [count for index in roles.of("cycles")[:1] for count in roles.numbers(index)]
    if len(counts) < 10 or counts != sorted(counts) or max(falls_with(roles, roles.of("stress")).values()) > 0.35:
        return False
    others = [roles.numbers(index) for index in roles.spare()[:_MOST_COLUMNS_TRIED]]
    return counts[0] <= 10 or any(
        len(values) == len(counts) and all(a < b for a, b in pairwise(values)) and not counts_up(values)
        for values in others
    )
