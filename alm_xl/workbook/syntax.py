"""A formula as a tree of calls, brackets and tokens, which can be spelled out again."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

import formualizer

from alm_xl.workbook.addresses import moved, quoted_prefix

# Excel's limit on nested calls, and twice its limit on length, as a saved formula has prefixes.
MOST_NESTING, MOST_CHARACTERS = 64, 8192 * 2


class Unsupported(Exception):
    """A formula that cannot be calculated here. The message completes "not calculated: ..."."""


class Token(NamedTuple):
    kind: str  # "reference", "operator", "space", "array" or "literal"
    text: str


class Call(NamedTuple):
    """`spelling` is as written, such as [1]!ALM_PV. Plain brackets are a call spelled ""."""

    spelling: str
    arguments: tuple["Expression", ...]

    @property
    def name(self) -> str:
        """In capitals, without the add-in's path or Excel's prefixes."""
        return _bare_name(self.spelling)


Expression = tuple[Token | Call, ...]


@lru_cache(maxsize=4096)
def _bare_name(spelling: str) -> str:
    return re.sub(r"^(_XL(FN|WS|L|UDF)\.)+", "", spelling.rpartition("!")[2].upper())


@lru_cache(maxsize=4096)
def parse(text: str) -> Expression:
    if len(text) > MOST_CHARACTERS:
        raise Unsupported("it is longer than Excel allows")
    try:
        tokens = formualizer.tokenize("=" + text).tokens()
    except formualizer.TokenizerError:
        raise Unsupported("it cannot be read as a formula") from None
    # Each level holds a call's spelling and its arguments so far.
    levels: list[tuple[str, list[list[Token | Call]]]] = [("", [[]])]
    array = ""
    for token in tokens:
        kind, subtype, spelling = str(token.token_type), str(token.subtype), token.value
        items = levels[-1][1][-1]
        if array or kind == "Array":
            array += spelling
            if kind == "Array" and subtype == "Close":
                items.append(Token("array", array))
                array = ""
        elif subtype == "Open":
            levels.append((spelling[:-1], [[]]))
            if len(levels) > MOST_NESTING * 2:
                raise Unsupported("it is nested more deeply than Excel allows")
        elif subtype == "Close" and len(levels) > 1:
            name, arguments = levels.pop()
            levels[-1][1][-1].append(Call(name, tuple(map(tuple, arguments))))
        elif kind == "Sep" and len(levels) > 1:
            levels[-1][1].append([])
        else:
            items.append(Token(_kind(kind, subtype), spelling))
    if len(levels) > 1 or array:
        raise Unsupported("it cannot be read as a formula")
    return tuple(levels[0][1][0])


def _kind(kind: str, subtype: str) -> str:
    if kind == "Operand":
        return "reference" if subtype == "Range" else "literal"
    return "space" if kind == "Whitespace" else "operator"


def spelled(expression: Expression, token_text: Callable[[Token], str] = lambda t: t.text) -> str:
    return "".join(
        token_text(item)
        if isinstance(item, Token)
        else f"{item.spelling}({','.join(spelled(a, token_text) for a in item.arguments)})"
        for item in expression
    )


def significant(expression: Expression) -> Expression:
    return tuple(item for item in expression if isinstance(item, Call) or item.kind != "space")


def calls_in(expression: Expression) -> Iterator[Call]:
    """Inner calls first."""
    for item in expression:
        if isinstance(item, Call):
            for argument in item.arguments:
                yield from calls_in(argument)
            yield item


_SHEET = re.compile(r"('(?:[^']|'')*'|(?:\[\d+\])?[^'!\[\]]*)!")


def split_reference(text: str) -> tuple[str | None, str]:
    """The sheet, unquoted, and the rest. S!A1:S!B2 is read as S!A1:B2."""
    match = _SHEET.match(text) if "!" in text else None
    if match is None:
        return None, text
    sheet = match[1][1:-1].replace("''", "'") if match[1].startswith("'") else match[1]
    return sheet, text[match.end() :].replace(":" + match[0], ":")


def copied(text: str, rows: int, columns: int) -> str:
    """A formula as it reads when copied down and to the right."""

    def shifted(token: Token) -> str:
        if token.kind != "reference":
            return token.text
        sheet, body = split_reference(token.text)
        prefix = "" if sheet is None else quoted_prefix(sheet)
        if not token.text.startswith("'") and sheet is not None:
            prefix = sheet + "!"
        return prefix + moved(body, rows, columns)

    try:
        return spelled(parse(text), shifted)
    except Unsupported:
        return text  # every copy is then reported, as the original is
