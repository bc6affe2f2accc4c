"""From the bytes of a text file to its text."""

import codecs
import re

from fatigue_core.data.messages import tr
from fatigue_core.data.notices import InputError, Notice
from fatigue_core.tables.vocabulary import known_foreign_words

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "gb18030", "cp932", "euc_jp", "big5", "cp1251", "cp850", "mac_roman")


def decode(content: bytes) -> tuple[str, list[Notice]]:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and content.count(0) > len(content) / 4:
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    notices = []
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        encoding = _legacy_encoding(content)
        text = content.decode(encoding, errors="replace")
        message = tr(
            "The file is not clean Unicode and was read as {encoding}. Check words with accents or other scripts.",
            encoding=encoding,
        )
        notices.append(Notice("encoding_guessed", message, warning=False))
    text = text.rstrip("\x00\x1a")
    if "\x00" in text or re.match(r"\s*(%PDF|<\?xml|<!doctype|<html|<table|\{\s*\")", text[:200], re.IGNORECASE):
        raise InputError(tr("this is not a text table. Save the results as CSV or xlsx, and open that."))
    return text, notices


def _legacy_encoding(content: bytes) -> str:
    content = content[:1_000_000]
    if len(re.findall(rb"[\xc2-\xdf][\x80-\xbf]", content)) > 2 * content.decode("utf-8", "replace").count("\ufffd"):
        return "utf-8"
    known = {name: known_foreign_words(content[:20_000].decode(name, "replace")) for name in _CODE_PAGES}
    if any(known.values()):
        return max(known, key=known.__getitem__)
    # Western text has its accented letters one or two at a time; detectors misjudge so little evidence.
    if not re.search(rb"[\x80-\xff]{3}", content):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(content, cp_isolation=["cp1252", "cp1251", "gb18030", "cp932"]).best()
    return best.encoding if best else "cp1252"
