"""From the words in the origin column to the two branches."""

import re

from fatigue_core.data.messages import joined, tr
from fatigue_core.data.notices import Notice
from fatigue_core.data.script_hints import for_scripts
from fatigue_core.estimation.problem import Problem
from fatigue_core.models.declaration import OriginMap

# Searched in this order, as "subsurface" holds "surface" and a "surface inclusion" starts at the surface.
_USUAL_WORDS = (
    ("", re.compile(r"\b(non|no|not|kein|keine|ohne)\b|\?| or |/")),
    ("internal", re.compile(r"sub[- ]?surface|(below|under|beneath)( the)? surface|unter (der )?oberfl")),
    ("surface", re.compile(r"surf|oberfl|superfic|^s$|表面")),
    ("internal", re.compile(r"intern|interior|inclusion|fish[- ]?eye|inner|innen|volum|einschlu|fischauge|^i$|内部")),
)


def usual_branch(word: str) -> str:
    return next((branch for branch, pattern in _USUAL_WORDS if pattern.search(word)), "")


MAPPING = OriginMap(
    name="mapping",
    label=tr("Origins count as"),
    help=tr("Which branch each word of the origin column stands for, as word:surface or word:internal."),
    targets=("surface", "internal"),
    usual=usual_branch,
    only_with={"origins": "use"},
)


def assign_branches(problem: Problem) -> tuple[list[str], list[Notice]]:
    """Each specimen's branch, "" where unknown, and what the user should know about the assignment."""
    sample = problem.sample
    unlabelled = [""] * len(sample)
    if problem.options["origins"] == "ignore" or not sample.origins:
        return unlabelled, []
    branches = {word: MAPPING.target(word, problem.options["mapping"]) for word in sample.origins}
    unmapped = [word for word in sample.origins if not branches[word] and word not in problem.options["mapping"]]
    empty = [branch for branch in MAPPING.targets if branch not in branches.values()]
    # A branch that is fixed whole needs no failures of its own.
    empty = [branch for branch in empty if problem.free((f"a_{branch}", f"b_{branch}", f"sigma_{branch}"))]
    if empty:
        example = f"{(unmapped or sample.origins)[0]}:{empty[0]}"
        text = tr(
            "No origin in this series counts as {branches:or}, so all origins were ignored. To use them, say which "
            "branch each word counts as, under Settings.",
            branches=empty,
        )
        return unlabelled, [Notice("origins_ignored", joined([text, _mapping_hint(example)]))]
    notices = []
    if unmapped:
        text = tr(
            "Failures with the origin {origins:quoted or} count as of unknown origin. Assign them under Settings.",
            origins=unmapped,
        )
        notices.append(Notice("origin_unmapped", joined([text, _mapping_hint(f"{unmapped[0]}:surface")])))
    return [branches.get(mode, "") for mode in sample.modes], notices


def _mapping_hint(example: str) -> str:
    return for_scripts(tr("As an option, that is mapping={example}.", example=example), option="mapping")
