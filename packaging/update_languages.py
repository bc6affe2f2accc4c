"""Brings the template and the catalogues up to date with the source, and lists what they lack.

python packaging/update_languages.py            lists each message without a sound translation, with a key
python packaging/update_languages.py CODE       only for this language; a new code starts its catalogue
python packaging/update_languages.py CODE FILE  first takes translations from FILE: on each line a key, a blank and the
                                                text, with the forms of a plural parted by " || "
"""

import json
import sys
import zlib
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import normalize, read_po

ROOT = Path(__file__).resolve().parents[1]
sys.path[1:1] = [str(ROOT / "core")]
from fatigue_core.data.catalogues import translation_fault  # noqa: E402

FOLDER = ROOT / "resources" / "fatigue_resources" / "languages"
_TEMPLATE_HEAD = r"""# The messages of Gigacycle. To add a language, save a copy as CODE.po (fr.po, pt_BR.po),
# and fill in the lines below and each msgstr. docs/languages.md has the rules.
msgid ""
msgstr ""
"Content-Type: text/plain; charset=UTF-8\n"
"Language: \n"
"Plural-Forms: nplurals=2; plural=(n != 1);\n"
"X-Language-Name: \n"
"X-Decimal-Mark: .\n"
"""
# A message, or its singular and plural.
English = tuple[str, ...]


def source_messages() -> dict[English, list[str]]:
    """Each with the files that use it, in the order of the source."""
    found: dict[English, list[str]] = {}
    for folder in ("core/fatigue_core", "fatigue_gui", "resources/fatigue_resources"):
        for file, _, message, *_ in extract_from_dir(ROOT / folder, keywords={"tr": None, "trn": (1, 2)}):
            found.setdefault(_forms(message), []).append(f"{Path(folder).name}/{Path(file).as_posix()}")
    return found


def _forms(text: object) -> English:
    return tuple(text) if isinstance(text, list | tuple) else (str(text or ""),)


def translations_in(file: Path) -> dict[English, English]:
    with file.open("rb") as content:
        catalog: Catalog = read_po(content, abort_invalid=True)
    return {_forms(each.id): _forms(each.string) for each in catalog if each.id and not each.fuzzy}


def fault_of(english: English, translation: English) -> str:
    if not (translation and all(translation)):
        return "missing"
    pairs = ((english[min(at, len(english) - 1)], form) for at, form in enumerate(translation))
    return next(filter(None, (translation_fault(*pair, is_plural=len(english) > 1) for pair in pairs)), "")


def key_of(english: English) -> str:
    """It does not change when other messages come and go."""
    return f"{zlib.crc32(english[0].encode()):08x}"


def _entry(english: English, translation: English, comment: str) -> str:
    forms = translation or ("",) * len(english)
    keys = ["msgstr"] if len(english) == 1 else [f"msgstr[{at}]" for at in range(len(forms))]
    pairs = (*zip(("msgid", "msgid_plural"), english, strict=False), *zip(keys, forms, strict=False))
    return comment + "".join(f"{key} {normalize(text, width=0)}\n" for key, text in pairs)


def _write(file: Path, head: str, entries: list[str]) -> None:
    file.write_text("\n".join([head, *entries]), encoding="utf-8", newline="\n")


def update(file: Path, messages: dict[English, list[str]], additions: dict[str, English]) -> int:
    """Gives the number of messages that still want a translation."""
    head = file.read_text(encoding="utf-8").split("\n\n")[0].rstrip() + "\n" if file.exists() else _TEMPLATE_HEAD
    old = translations_in(file) if file.exists() else {}
    new = {english: additions.get(key_of(english)) or old.get(english, ()) for english in messages}
    _write(file, head, [_entry(english, new[english], "") for english in sorted(new)])
    faults = {english: fault for english in new if (fault := fault_of(english, new[english]))}
    place = ""
    for english, fault in faults.items():
        if place != (place := messages[english][0]):
            print(f"# {place}")
        text = json.dumps(" || ".join(english), ensure_ascii=False)
        print(key_of(english), text, *([] if fault == "missing" else [f"({fault})"]))
    print(f"# {file.name}: {len(new) - len(faults)} of {len(new)} messages are translated.")
    return len(faults)


def main(code: str = "*", added: str = "") -> int:
    messages = source_messages()
    places = {english: f"#: {' '.join(dict.fromkeys(files))}\n" for english, files in messages.items()}
    _write(FOLDER / "template.pot", _TEMPLATE_HEAD, [_entry(each, (), places[each]) for each in messages])
    lines = Path(added).read_text(encoding="utf-8").splitlines() if added else []
    additions = {
        key: tuple(text.replace("\\n", "\n").split(" || ")) for key, _, text in (line.partition(" ") for line in lines)
    }
    files = sorted(FOLDER.glob(f"{code}.po")) or [FOLDER / f"{code}.po"]
    return int(sum(update(file, messages, additions) for file in files) > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
