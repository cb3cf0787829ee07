"""The add-in's VBA: the modules kept as text, and those generated from the catalogue."""

from pathlib import Path

from alm_xl import __version__
from alm_xl.addin import layout
from alm_xl.addin.jobs import QUESTION, STILL_RUNNING
from alm_xl.cells.dates import FROM_1904
from alm_xl.cells.errors import CLASSIC_ERRORS, ERROR_NUMBERS, INHERITED_REMEDY
from alm_xl.functions import CATALOGUE, TOPICS
from alm_xl.functions.declaration import Function
from alm_xl.functions.inspectors import EXPLAIN, INSPECTORS, NO_CALL, NOT_FROM_A_CALL, Inspector
from alm_xl.workbook.summary import CHECKS_NAME

# A workbook's own function category is numbered after those built into Excel.
BUILT_IN_CATEGORIES = 19
_SLOW = [f.name for topic in ("Bonds", "Simulations", "Portfolios") for f in TOPICS[topic]]

_PLACEHOLDERS = {
    "SLOW_FUNCTIONS": " ".join([*_SLOW, EXPLAIN.name]),
    "CHECKS_NAME": CHECKS_NAME,
    "STILL_RUNNING": STILL_RUNNING,
    "QUESTION": QUESTION,
    "VERSION": __version__,
    "ADDIN_NAME": layout.ADDIN_NAME,
    "HOME": layout.HOME,
    "ENVIRONMENT": layout.ENVIRONMENT,
    "SERVER_PROGRAM": layout.SERVER_PROGRAM,
    "SERVER_ARGUMENTS": layout.SERVER_ARGUMENTS,
    "DLL_32": layout.dll_name(32),
    "DLL_64": layout.dll_name(64),
    "INHERITED_REMEDY": INHERITED_REMEDY,
    "NOT_FROM_A_CALL": NOT_FROM_A_CALL,
    "NO_CALL": NO_CALL,
    "DATES_FROM_1904": FROM_1904,
    "ERROR_CASES": "\n".join(
        f'        Case "{code}": ErrorNumber = {ERROR_NUMBERS[code]}' for code in CLASSIC_ERRORS
    ).lstrip(),
}


def vba_modules() -> dict[str, str]:
    modules = {}
    for path in sorted(Path(__file__).with_name("vba").iterdir()):
        modules[path.stem] = path.read_text(encoding="ascii")
        for placeholder, text in _PLACEHOLDERS.items():
            modules[path.stem] = modules[path.stem].replace("{{" + placeholder + "}}", text)
    wrappers = [*map(_wrapper, CATALOGUE.values()), *map(_inspector, INSPECTORS.values())]
    modules["AlmFunctions"] = "Option Explicit\n\n" + "\n".join(wrappers)
    return {name: text.replace("\n", "\r\n") for name, text in modules.items()}


def _wrapper(function: Function) -> str:
    # All are optional to VBA, so that a missing one gets its sentence as in every other host.
    parameters = ", ".join(
        f"Optional {argument.name} As Variant" for argument in function.arguments
    )
    values = ", ".join(f"CellValues({argument.name})" for argument in function.arguments)
    caller = "CallWithDates" if function.takes_dates else "CallCatalogue"
    return _procedure(function, parameters, f'{caller}("{function.name}", Array({values}))')


def _inspector(inspector: Inspector) -> str:
    procedure = inspector.name.removeprefix("ALM_").capitalize()
    return _procedure(inspector, "cell As Variant", f"{procedure}Of(cell)")


def _procedure(function: Function | Inspector, parameters: str, body: str) -> str:
    name, description = function.name, function.summary.replace('"', '""')
    return (
        f"Public Function {name}({parameters}) As Variant\n"
        f'Attribute {name}.VB_Description = "{description}"\n'
        f'Attribute {name}.VB_ProcData.VB_Invoke_Func = " \\n{BUILT_IN_CATEGORIES + 1}"\n'
        f"    {name} = {body}\n"
        "End Function\n"
    )
