"""The original files, untouched and named by their content: in the recovery folder, and beside the project."""

import hashlib
import os
import time
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from fatigue_core.data.files import explaining_write_errors, read_bytes, replace_content
from fatigue_core.data.messages import trn
from fatigue_core.data.notices import InputError
from fatigue_core.data.pictures import SUFFIXES, Picture
from fatigue_core.project.pictures.entries import DIGEST, filled_in, pictures_in, sound_copy
from fatigue_core.project.project import Project
from fatigue_core.project.storage import is_previous_version, load_project

LARGEST_PICTURE_MB = 200
_FOLDER_SUFFIX = ".pictures"
_COPY_SUFFIX = ".copy"
# Of the digest's 64, so that paths stay short enough for Windows.
_NAME_DIGITS = 20
_KEPT_SECONDS = 90 * 24 * 3600


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def file_name(picture: Picture) -> str:
    """Nothing but a known suffix is taken from the name in the project."""
    suffix = next((each for each in SUFFIXES if picture.name.lower().endswith(each)), "")
    return picture.digest[:_NAME_DIGITS] + suffix


def folder_beside(project_file: Path) -> Path:
    if is_previous_version(project_file):
        project_file = project_file.with_suffix("")
    return project_file.absolute().with_suffix(_FOLDER_SUFFIX)


def folders_near(project_file: Path) -> list[Path]:
    """Its own folder first. A project that was renamed or copied by hand finds its originals in another."""
    own, others = folder_beside(project_file), []
    with suppress(OSError):
        others = sorted(own.parent.glob(f"*{_FOLDER_SUFFIX}"))
    return list(dict.fromkeys([own, *others]))


def names_in(folder: Path) -> set[str]:
    with suppress(OSError):
        return {each.name for each in folder.iterdir()}
    return set()


def read_original(picture: Picture, folders: Iterable[Path]) -> bytes | None:
    """A file that has been changed does not count: the outlines might no longer fit it."""
    for folder in folders:
        with suppress(InputError):
            content = read_bytes(folder / file_name(picture), LARGEST_PICTURE_MB)
            if digest_of(content) == picture.digest:
                return content
    return None


def write_into(folder: Path, name: str, content: bytes) -> None:
    with explaining_write_errors(folder):
        folder.mkdir(parents=True, exist_ok=True)
        replace_content(folder / name, content)


def lacking_in(folder: Path, pictures: Iterable[Picture]) -> list[Picture]:
    there = names_in(folder)
    return list({name: each for each in pictures if (name := file_name(each)) not in there}.values())


def copy_originals(pictures: Iterable[Picture], sources: Sequence[Path], target: Path) -> Iterator[bool]:
    """One at each step, which tells whether it was found."""
    for picture in pictures:
        if content := read_original(picture, sources):
            write_into(target, file_name(picture), content)
        yield bool(content)


def take_originals_along(project: Project, source: Path, target: Path) -> int:
    """From beside one project file to beside another. Gives the number that are missing."""
    folder = folder_beside(target)
    return list(copy_originals(lacking_in(folder, pictures_in(project)), folders_near(source), folder)).count(False)


def missing_originals(count: int) -> str:
    return trn(
        "The original of {count} picture is missing. The project’s smaller copy is shown and printed instead.",
        "The originals of {count} pictures are missing. The project’s smaller copies are shown and printed instead.",
        count,
    )


class RecoveryStore:
    """Holds the originals until they are beside a saved project, and the print copies, which a journal leaves out."""

    def __init__(self, recovery_folder: Path) -> None:
        self._recovery_folder = recovery_folder
        self.folder = recovery_folder / "pictures"

    def keep(self, picture: Picture, original: bytes) -> None:
        write_into(self.folder, file_name(picture), original)
        self.keep_copy(picture)

    def keep_copy(self, picture: Picture) -> None:
        file = self.folder / f"{picture.digest}{_COPY_SUFFIX}"
        with suppress(OSError):
            if file.stat().st_size == len(picture.print_copy):
                os.utime(file)
                return
        if picture.print_copy:
            write_into(self.folder, file.name, picture.print_copy)

    def _copy(self, digest: str) -> bytes:
        with suppress(InputError):
            return sound_copy(read_bytes(self.folder / f"{digest}{_COPY_SUFFIX}"))
        return b""

    def completed(self, recovered: Project, project_file: Path | None) -> Project:
        """With its print copies: from here, or else from the file as it was last saved."""
        project = filled_in(recovered, self._copy)
        if project_file and not all(each.print_copy for each in pictures_in(project)):
            with suppress(InputError):
                saved = {each.digest: each.print_copy for each in pictures_in(load_project(project_file))}
                return filled_in(project, lambda digest: saved.get(digest, b""))
        return project

    def tidy(self, delivered: Collection[Path]) -> None:
        """Removes what is old, and what stands in `delivered` as well. Whatever a journal names stays."""
        with suppress(OSError):
            files = list(self.folder.iterdir())
            journals = (each for each in self._recovery_folder.iterdir() if each.suffix in (".journal", ".damaged"))
            named = {digest[:_NAME_DIGITS] for each in journals for digest in DIGEST.findall(each.read_text("latin-1"))}
            safe = {each.name: each.stat().st_size for each in delivered if each.exists()}
            for file in (each for each in files if each.name[:_NAME_DIGITS] not in named):
                status = file.stat()
                if safe.get(file.name) == status.st_size or time.time() - status.st_mtime > _KEPT_SECONDS:
                    file.unlink()
