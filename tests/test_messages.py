"""Every text that a user sees is a whole message that can be translated.

`python tests/test_messages.py FOLDER_OR_FILE…` lists the faults there. Words that are not for the user, such as those
that a reader looks for in a file, take the comment `# not translated` on their line or on their statement's first.
"""

import ast
import re
import sys
from io import BytesIO
from pathlib import Path
from string import Formatter

import pytest
from babel.messages.extract import extract

ROOT = Path(__file__).parents[1]
PLACES = [
    *sorted((ROOT / "core/fatigue_core").glob("[a-z]*/")),
    ROOT / "fatigue_gui",
    ROOT / "resources",
]
FORMS = {"tr": 1, "trn": 2}
FIELD_FORMAT = re.compile(r"((\d+|%|brief|quoted|or)( |$))*")

MARKUP = re.compile(r"<[^<>]*>|&\w+;")
# Two words in a row, a word beside a field, or a label of one word.
PROSE = re.compile(
    r"(?<![\w-])[A-Za-z]{2,}[,.:;]? (a )?[a-z]{2,}\b|\{\},? \(?[a-z]{2,}\b|(?<![\w-])[A-Za-z]{2,} [“(]?\{\}"
    r"|^[A-Z][a-z]{2,}(-[a-z]+)?[.:…]?( [A-Z][a-z]+)*$"
)
CITATION = r"[A-Z][\w.]+,? \(?(19|20)\d\d\b"
# With three words in a row, it is a sentence that holds an equation.
EQUATION = r"^(?!.*([a-z]{3,} ){3}).*( = |[_^]\{|\\frac)"
STYLE_SHEET = r"\{ [\w-]+: .+; \}"
NOT_PROSE = re.compile(f"{CITATION}|{EQUATION}|{STYLE_SHEET}")
# Calls whose text is a pattern, a log line or a word to a programmer.
NOT_FOR_USERS = re.compile(
    r"(re|logging)\.\w+|(Assertion|Key|NotImplemented|Runtime|Type|Value)Error|TypeVar|ParamSpec"
)
NAMES = {"Gigacycle", "Gigacycle {}", "Fusion", "Letter", "Backspace", "Del", "Ins"}
ACTIONS = {
    "compare series",
    "copy figure",
    "copy results",
    "log folder",
    "model help",
    "save as",
    "show all",
    "test order",
}


def is_message(node):
    return isinstance(node, ast.Call) and getattr(node.func, "id", "") in FORMS


def is_literal(node):
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def may_be_message(node):
    if isinstance(node, ast.IfExp):
        return may_be_message(node.body) or may_be_message(node.orelse)
    return is_message(node)


def extracted(source):
    found = extract("python", BytesIO(source.encode()), keywords={"tr": None, "trn": (1, 2)})
    return {message if isinstance(message, tuple) else (message,) for _, message, *_ in found}


def call_fault(call, catalogue):
    forms = call.args[: FORMS[call.func.id]]
    if not all(map(is_literal, forms)):
        return "the message is no literal"
    if tuple(form.value for form in forms) not in catalogue:
        return "Babel does not find the message, as in an f-string before Python 3.12"
    if len(forms) == 1 and not call.keywords and re.search(r"[_^]\{", forms[0].value):
        return None  # The braces of a formula. A message without fields is not formatted.
    fields = [(name, spec) for form in forms for _, name, spec, _ in Formatter().parse(form.value) if name is not None]
    if not all(name.isidentifier() for name, _ in fields):
        return "a field has no plain name"
    if not all(FIELD_FORMAT.fullmatch(spec) for _, spec in fields):
        return "a field has an unknown format"
    wanted = {name for name, _ in fields} - ({"count"} if call.func.id == "trn" else set())
    if wanted != {keyword.arg for keyword in call.keywords}:
        return "the call does not name exactly the message's fields"
    return None


def wording(node):
    """A literal or an f-string without its markup, and with {} for each field."""
    parts = node.values if isinstance(node, ast.JoinedStr) else [node]
    text = "".join(part.value if is_literal(part) else "{}" for part in parts)
    return MARKUP.sub("|", text).replace("&", "").strip("|")


def is_prose(node):
    if not (is_literal(node) or isinstance(node, ast.JoinedStr)):
        return False
    text = wording(node)
    return bool(PROSE.search(text)) and not NOT_PROSE.search(text) and text not in NAMES | ACTIONS


def is_glued(node):
    match node:
        case ast.BinOp(left, ast.Add() | ast.Mult() | ast.Mod(), right) | ast.AugAssign(left, ast.Add(), right):
            return may_be_message(left) or may_be_message(right)
        case ast.JoinedStr(parts):
            holds_one = any(may_be_message(part.value) for part in parts if not is_literal(part))
            return holds_one and bool(re.search("[A-Za-z]{2}", wording(node)))
    return False


def looked_at(node):
    """The children of a node that could hold text for the user."""
    match node:
        case ast.Expr(ast.Constant()) | ast.Assign([ast.Name("__all__")]):
            return []
        case ast.Assert(test):
            return [test]
        case ast.Call(function) if NOT_FOR_USERS.fullmatch(ast.unparse(function)):
            return []
        case ast.Call(function, arguments, keywords) if is_message(node):
            return [*arguments[FORMS[function.id] :], *keywords]
        case ast.JoinedStr(parts):
            return [part.value for part in parts if not is_literal(part)]
    types = [getattr(node, name, None) for name in ("annotation", "returns")]
    return [child for child in ast.iter_child_nodes(node) if child not in types]


def faults(source):
    """Each as its line and what is wrong there."""
    catalogue, tree = extracted(source), ast.parse(source)
    marked = {number for number, line in enumerate(source.split("\n"), 1) if "# not translated" in line}
    found = [(call, fault) for call in filter(is_message, ast.walk(tree)) if (fault := call_fault(call, catalogue))]
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        if getattr(node, "lineno", None) in marked:
            continue
        if is_glued(node):
            found.append((node, "a message is glued"))
        elif isinstance(node, ast.Attribute) and is_message(node.value):
            found.append((node, "a message is taken apart"))
        elif is_prose(node):
            found.append((node, "text outside a message"))
        waiting += looked_at(node)
    return sorted((node.lineno, f"{fault}: {ast.unparse(node)[:80]}") for node, fault in found)


def faults_in(place):
    files = sorted(place.rglob("*.py")) if place.is_dir() else [place]
    return [f"{file}:{line}: {fault}" for file in files for line, fault in faults(file.read_text(encoding="utf-8"))]


@pytest.mark.parametrize("place", PLACES, ids=lambda place: place.name)
def test_all_text_is_in_whole_messages(place):
    found = faults_in(place)
    assert not found, "\n".join(found)


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        ("tr(text)", "no literal"),
        ('tr(f"{a}")', "no literal"),
        ('trn("a test", plural, n)', "no literal"),
        ('tr("a" + "b")', "no literal"),
        ('tr("{} fail", a=1)', "no plain name"),
        ('tr("{a.b} fail", a=1)', "no plain name"),
        ('tr("{a:.2f} fail", a=1)', "unknown format"),
        ('tr("{a} fail")', "exactly"),
        ('tr("{a} fail", a=1, b=2)', "exactly"),
        ('tr("{a} fail", **fields)', "exactly"),
        ('tr("{count} fail")', "exactly"),
        ('trn("{count} test", "{count} tests at {a}", n)', "exactly"),
        ('show("There is no fit.")', "outside"),
        ('show("The fit holds only for R = −1.")', "outside"),
        ('show("E&xport…")', "outside"),
        ('show("<b>Results</b>")', "outside"),
        ('show(f"{n} cycles")', "outside"),
        ('show(f"Import {name}")', "outside"),
        ('tr("It is {a}.", a="too low")', "outside"),
        ('raise InputError("Give a number.")', "outside"),
        ('tr("No fit.") + reason', "glued"),
        ('tr("No fit.") * failed', "glued"),
        ('text += tr("No fit.") if failed else ""', "glued"),
        ("""f"{tr('Life')}/cycles" """, "glued"),
        ('tr("Life").lower()', "taken apart"),
    ],
)
def test_a_fault_is_found(source, fault):
    assert any(fault in text for _, text in faults(source))


@pytest.mark.parametrize(
    "source",
    [
        '"""A docstring in words."""',
        'tr("{names:quoted or 20} fail at {share:%}.", names=names, share=share)',
        'trn("One test at {a}", "{count} tests at {a}", n, a=1)',
        'Notice("no_fit", tr("No fit."))',
        """f'<td align="right">{name}: {value}</td>' """,
        're.compile("run out|no failure")',
        'logging.error("Unexpected error")',
        'source = "Bomas and Zoch (2012), Fatigue of steels"',
        'tr("N_{i} is the life of mode i, 10^{y_{i}}")',
        'equation = "log N = a + b log S"',
        'style = "QMenu::item QLabel span { color: red; }"',
        'WORDS = (  # not translated\n    "no failure",\n)',
        'def of(cls) -> "Pages": ...',
    ],
)
def test_what_is_no_fault(source):
    assert faults(source) == []


if __name__ == "__main__":
    sys.exit("\n".join(fault for name in sys.argv[1:] for fault in faults_in(Path(name))) or None)
