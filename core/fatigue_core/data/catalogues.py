"""gettext catalogues, read straight from their .po files, so that a lab needs no compiler.

Anyone may have edited them. A translation is used only if it keeps all that the English states in figures.
"""

import gettext
import logging
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from string import Formatter

_STRING = r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"'
_STRINGS = rf"(?:{_STRING}\s*)+"
_ENTRY = re.compile(
    rf"^(?P<fuzzy>#,[^\n]*fuzzy.*\n(?:#.*\n)*)?msgid +(?P<english>{_STRINGS})(?:msgid_plural +{_STRINGS})?"
    rf"(?P<forms>(?:msgstr(?:\[\d\])? +{_STRINGS})+)^(?=#|msg|\Z)",
    re.MULTILINE,
)
_FORM = re.compile(rf"msgstr\S* +({_STRINGS})")
_STRING_BREAK = re.compile(r'"[ \t]*\n\s*"')
_ESCAPES = {"n": "\n", "t": "\t"}
_FORMULA = re.compile(r"[_^]\{")
_FIELD = re.compile(r"\{[^{}]*\}")
# Figures, markup, file patterns and flags.
_LITERALS = re.compile(r"\d+|[⁰¹²³⁴⁵⁶⁷⁸⁹]+|</?\w+>|\*\.\w+|(?<!\w)--[a-z-]+")
_FREE_FORMATS = {"quoted"}


class Catalogue:
    """The messages of one language. Without any, it is English. `texts` are .po files, the first taking precedence."""

    def __init__(self, code: str = "en", texts: Sequence[str] = ()) -> None:
        self.code = code
        self._files = [dict(_entries(text)) for text in texts]
        headers = "\n".join(_forms(entries.get("", ""))[0] for entries in self._files)
        self.name = _header(headers, "X-Language-Name") or ("English" if code == "en" else code)  # not translated
        self.decimal_mark = "," if _header(headers, "X-Decimal-Mark") == "," else "."
        self._plural_rule = _plural_rule(_header(headers, "Plural-Forms"))
        self._checked: dict[tuple[str, str, int], str] = {}

    @classmethod
    def read(cls, code: str, files: Sequence[Path]) -> "Catalogue":
        return cls(code, [_content(file) for file in files])

    def gettext(self, message: str) -> str:
        return self._translation(message, message, 0) if self._files else message

    def ngettext(self, singular: str, plural: str, count: int) -> str:
        try:
            form = self._plural_rule(count)
        except ArithmeticError:
            form = int(count != 1)
        return self._translation(singular, singular if count == 1 else plural, form)

    def _translation(self, key: str, english: str, form: int) -> str:
        if (key, english, form) not in self._checked:
            self._checked[key, english, form] = next(self._sound_translations(key, english, form), english)
        return self._checked[key, english, form]

    def _sound_translations(self, key: str, english: str, form: int) -> Iterator[str]:
        for entries in self._files:
            forms = _forms(entries.get(key, ""))
            if form < len(forms) and forms[form].strip():
                if fault := translation_fault(english, forms[form], is_plural="msgstr[" in entries[key]):
                    logging.info("The %s translation of %r is passed over: %s", self.code, english, fault)
                else:
                    yield forms[form]


def translation_fault(english: str, translation: str, is_plural: bool = False) -> str:  # not translated
    """Why the translation cannot be used; empty if it can."""
    if not _FORMULA.search(english):
        try:
            wanted, given = _fields(english), _fields(translation)
        except ValueError:
            return "its braces do not pair"
        # Other languages use the singular for 21 too, so they may need the count where English spells out "one".
        if given != wanted and not (is_plural and given == wanted | {("count", "")}):
            return "its fields differ"
        english, translation = _FIELD.sub(" ", english), _FIELD.sub(" ", translation)
    elif any(english.count(brace) != translation.count(brace) for brace in "{}"):
        return "its braces differ"
    lost = set(_LITERALS.findall(english)) - set(_LITERALS.findall(translation))
    return f"it lacks {', '.join(sorted(lost))}" if lost else ""


def _fields(message: str) -> set[tuple[str, str]]:
    return {
        (name + (conversion or ""), " ".join(sorted(set((form or "").split()) - _FREE_FORMATS)))
        for _, name, form, conversion in Formatter().parse(message)
        if name is not None
    }


def _content(file: Path) -> str:
    try:
        content = file.read_bytes()
    except OSError as error:
        logging.info("%s cannot be read: %s", file, error)
        return ""
    try:
        return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        # As an older Notepad saves it.
        return content.decode("cp1252", errors="replace")


def _entries(text: str) -> Iterator[tuple[str, str]]:
    """The English, and its translations as they stand in the file. A damaged entry is passed over."""
    for entry in _ENTRY.finditer(text.replace("\r\n", "\n") + "\n"):
        english = _unquoted(entry["english"])
        # Tools mark a new file's header as fuzzy.
        if not (entry["fuzzy"] and english):
            yield english, entry["forms"]


def _forms(translations: str) -> list[str]:
    return [_unquoted(each) for each in _FORM.findall(translations)] or [""]


def _unquoted(strings: str) -> str:
    text = _STRING_BREAK.sub("", strings.strip()[1:-1])
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), text) if "\\" in text else text


def _header(headers: str, name: str) -> str:
    found = re.search(rf"^{name}:[ \t]*(\S.*)$", headers, re.MULTILINE | re.IGNORECASE)
    return found[1].strip() if found else ""


def _plural_rule(header: str) -> Callable[[int], int]:
    try:
        return gettext.c2py(header.partition("plural=")[2].strip("; "))
    except ValueError:
        return lambda count: int(count != 1)


ENGLISH = Catalogue()
