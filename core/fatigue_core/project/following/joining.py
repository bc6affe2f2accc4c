"""A rig that is restarted may write its header again, which makes a further table of the same series."""

from dataclasses import replace

from fatigue_core.data.retests import as_retest, retests_among
from fatigue_core.tables.doubts import ReadOptions
from fatigue_core.tables.importing import Imported, Source, read_source


def can_be_joined(imported: Imported) -> bool:
    """It has several series only because it has several tables, on one sheet."""
    readers = imported.readers.values()
    return (
        len(imported.series) > 1
        and len({(each.unit, each.quantity) for each in imported.series}) == 1
        and len({reader.roles.table.sheet.name for reader in readers}) == 1
        and not any(reader.splitting or reader.roles.of("series") for reader in readers)
    )


def has_ids(imported: Imported) -> bool:
    return all(reader.roles.of("specimen") for reader in imported.readers.values())


def read_tables(source: Source, options: ReadOptions, as_one: bool) -> Imported:
    imported = read_source(source, options)
    if not (as_one and can_be_joined(imported)):
        return imported
    rows = [each for series in imported.series for each in series.specimens]
    retests = retests_among(rows) if has_ids(imported) else set()
    specimens = tuple(as_retest(each) if at in retests else each for at, each in enumerate(rows))
    return replace(imported, series=[replace(imported.series[0], name=source.name, specimens=specimens)])
