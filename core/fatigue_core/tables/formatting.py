"""What an xlsx file says by formatting alone, written into its cells, since the library gives bare values.

A raised 7 makes 10⁷ of "107", a number format may put a > or a % on a number, and a struck-out value is withdrawn.
"""

import io
import re
import zipfile

from fatigue_core.data.formatting import exact

_RAISED_RUN = re.compile(rb'(<vertAlign val="superscript"/>(?:(?!</r>).){0,400}?<t[^>]*>)([^<]*)', re.DOTALL)
_NUMBER_CELL = re.compile(rb'<c r="(\w+)" s="(\d+)"(?: t="n")?>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]+)</v></c>')
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_BUILT_IN_PERCENT = ("9", "10")


def with_formatting_spelt_out(content: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/styles.xml" not in archive.namelist():
            return content
        patterns, changed = _patterns(archive.read("xl/styles.xml").decode("utf-8", "replace")), dict[str, bytes]()

        def spelt_out(cell: re.Match[bytes]) -> bytes:
            if (pattern := patterns.get(int(cell[2]))) is None:
                return cell[0]
            value = float(cell[3]) * (100 if pattern.endswith("%") else 1)
            text = pattern.format(exact(float(f"{value:.15g}"))).encode()
            return b'<c r="%s" t="inlineStr"><is><t>%s</t></is></c>' % (cell[1], text)

        for name in (name for name in archive.namelist() if name.startswith(("xl/worksheets/", "xl/sharedStrings"))):
            before = archive.read(name)
            after = _RAISED_RUN.sub(lambda run: run[1] + run[2].decode().translate(_RAISED).encode(), before)
            after = _NUMBER_CELL.sub(spelt_out, after) if patterns else after
            changed |= {name: after} if after != before else {}
        if not changed:
            return content
        output = io.BytesIO()
        with zipfile.ZipFile(output, "w") as copy:
            for name in archive.namelist():
                copy.writestr(name, changed.get(name) or archive.read(name))
    return output.getvalue()


def _patterns(styles: str) -> dict[int, str]:
    """For each cell style that adds a meaning, the text to put its number in."""

    def part(tag: str) -> str:
        return styles.partition(f"<{tag}")[2].partition(f"</{tag}>")[0]

    codes = dict(re.findall(r'numFmtId="(\d+)" formatCode="([^"]*)"', part("numFmts")))
    struck = [bool(re.search(r'<strike(?! val="(0|false)")', font)) for font in re.split(r"<font\b", part("fonts"))[1:]]
    patterns = {}
    for index, style in enumerate(re.findall(r"<xf\b[^>]*", part("cellXfs"))):
        ids = dict(re.findall(r'(numFmtId|fontId)="(\d+)"', style))
        # Square brackets hold conditions such as [>1000], which print nothing.
        code = re.sub(r"\[[^\]]*\]", "", codes.get(ids.get("numFmtId", ""), ""))
        if any(struck[int(ids.get("fontId", 0)) :][:1]):
            patterns[index] = "{} struck out"
        elif re.search(r"&gt;|[>≥]", code):
            patterns[index] = "&gt;{}"
        elif ids.get("numFmtId") in _BUILT_IN_PERCENT or re.search(r"[0#] ?%", code):
            patterns[index] = "{}%"
    return patterns
