"""An .xlsx or .xlsm file as a zip of XML parts."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, TypeAlias
from urllib.parse import unquote

from lxml import etree

from alm_xl.files import UnusableFile, read_file

Element: TypeAlias = etree._Element

MOST_UNPACKED_BYTES = 500 * 2**20
COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_PARSER = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
_UNSAFE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)|[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_FIXED_DATE = (1980, 1, 1, 0, 0, 0)


class Relationship(NamedTuple):
    kind: str
    target: str


class Package:
    def __init__(self, content: bytes, name: str) -> None:
        self.name = name
        self.content = content
        self.parts = self._unpack(content)
        self._spellings = {part.casefold().replace("\\", "/"): part for part in self.parts}

    @classmethod
    def open(cls, path: Path) -> "Package":
        return cls(read_file(path), str(path))

    def damaged(self, detail: str) -> UnusableFile:
        return UnusableFile(f"{self.name} is damaged ({detail}); open and repair it in Excel.")

    def _unpack(self, content: bytes) -> dict[str, bytes]:
        if content.startswith(COMPOUND_FILE):
            if ENCRYPTED in content:
                raise UnusableFile(
                    f"{self.name} is encrypted; save a copy without its password or sensitivity label."
                )
            raise UnusableFile(f"{self.name} is an old .xls workbook; save it as .xlsx or .xlsm.")
        if not content.startswith(b"PK"):
            raise UnusableFile(f"{self.name} is not an Excel workbook; save it as .xlsx or .xlsm.")
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                    raise UnusableFile(
                        f"{self.name} unpacks to over {MOST_UNPACKED_BYTES >> 20} MB, the limit; "
                        "split it."
                    )
                return {member.filename: _read(archive, member) for member in archive.infolist()}
        except (
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            RuntimeError,
            ValueError,
            OSError,
        ) as error:
            raise self.damaged(" ".join(str(error).split()) or "it ends early") from None

    def find(self, part: str) -> str | None:
        """A part's name as the zip spells it."""
        return self._spellings.get(part.casefold())

    def xml(self, part: str) -> Element:
        if part not in self.parts:
            raise self.damaged(f"{part} is missing")
        try:
            root = etree.fromstring(self.parts[part], _PARSER)
        except etree.XMLSyntaxError as error:
            raise self.damaged(f"{part} is not valid XML at line {error.lineno}") from None
        if root.getroottree().docinfo.doctype:
            raise self.damaged(f"{part} declares a document type, which no workbook does")
        return root

    def relationships(self, part: str) -> dict[str, Relationship]:
        """What `part` points to, by id. The part "" is the package itself."""
        listing = self.find(relationships_part(part))
        found = {}
        for link in self.xml(listing).iterfind("{*}Relationship") if listing else ():
            target = link.get("Target", "")
            if link.get("TargetMode") != "External":
                target = posixpath.join("/", posixpath.dirname(part), unquote(target))
                target = posixpath.normpath(target).lstrip("/")
                target = self.find(target) or target
            found[link.get("Id", "")] = Relationship(
                posixpath.basename(link.get("Type", "")), target
            )
        return found

    def related(self, part: str, kind: str) -> list[str]:
        return [link.target for link in self.relationships(part).values() if link.kind == kind]


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # An explicit size stops a member from inflating past what it declares.
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)


def relationships_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def zipped(parts: Mapping[str, bytes], *, compressed: bool = True) -> bytes:
    """The same parts always give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in parts.items():
            member = zipfile.ZipInfo(name, _FIXED_DATE)
            member.create_system = 0
            archive.writestr(
                member, content, zipfile.ZIP_DEFLATED if compressed else zipfile.ZIP_STORED
            )
    return buffer.getvalue()


def serialised(root: Element) -> bytes:
    return etree.tostring(
        root.getroottree(), xml_declaration=True, encoding="UTF-8", standalone=True
    )


def namespace_of(element: Element) -> str:
    """The "{uri}" that starts the element's tag, which differs in Strict workbooks."""
    tag = str(element.tag)
    return tag[: tag.find("}") + 1]


def unescaped(text: str) -> str:
    """Excel spells characters that XML cannot hold as _xHHHH_."""
    if "_x" not in text:
        return text
    decoded = re.sub(r"_x([0-9A-Fa-f]{4})_", lambda match: chr(int(match[1], 16)), text)
    return decoded.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def escaped(text: str) -> str:
    return _UNSAFE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
