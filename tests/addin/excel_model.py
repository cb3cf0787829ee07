"""The add-in in pyOpenVBA's model of Excel.

That has no DLLs, links, timers, dialogs for files or calls from cells, so the two modules that need
those are stood in for.
"""

import datetime as dt
import re

from pyopenvba.apps.excel import ExcelApplication

from alm_xl.addin.sources import vba_modules

OUR_COPY = r"C:\Users\Me\XLSTART\alm_xl.xlam"
STAND_INS = f'''
Public Answer, Received, Asked, Calls, Starts, Stops, FailingCalls, FailingStarts, Crashing, Crashes
Public Caller As Object, Links, Relinked, OwnMacros As Boolean, Repeats As Boolean
Public Views As Long, InWizard As Boolean, Escape As Long, Recalculated, Timers, Opened, SaveAs
Public Replies As New Collection, Questions, Entered As Long, Statuses, CellsRead As Long

Public Function RunningServer() As Object
    Starts = Starts + 1
    If Starts <= FailingStarts Then Err.Raise 5, , "no DLL"
    Set RunningServer = New FakeServer
End Function
Public Sub StopServer()
    Stops = Stops + 1
End Sub
Public Function HomeFolder() As String
    HomeFolder = "C:\\home"
End Function
Public Function CallingCell() As Object
    Set CallingCell = Caller
End Function
Public Function AddinPath() As String
    AddinPath = "{OUR_COPY}"
End Function
Public Function LinksOf(ByVal book As Object) As Variant
    LinksOf = Links
End Function
Public Sub Relink(ByVal book As Object, ByVal link As String, ByVal target As String)
    If InStr(link, "protected") > 0 Then Err.Raise 1004
    Relinked = Relinked & link & ">" & target & ";"
End Sub
Public Function EvaluateFormula(ByVal cell As Object) As Variant
    EvaluateFormula = cell.Value2
    If Repeats Then EvaluateFormula = ALM_PV(0.05, ALM_RUNOFF(1, 2), "mid")
End Function
Public Function HasOwnMacros(ByVal book As Object) As Boolean
    HasOwnMacros = OwnMacros
End Function
Public Sub KeepListening()
End Sub
Public Function ProtectedViews() As Long
    ProtectedViews = Views
End Function
Public Function NameErrorsIn(ByVal block As Object) As Double
    NameErrorsIn = Application.Evaluate("SUMPRODUCT(--ISERROR(" & block.Address & "))")
End Function
Public Function IsInWizard() As Boolean
    IsInWizard = InWizard
End Function
Public Sub CalculateAgain(ByVal block As Object)
    Recalculated = Recalculated & block.Address
End Sub
Public Function SetEscape(ByVal setting As Long) As Long
    SetEscape = Escape
    Escape = setting
End Function
Public Sub RunSoon(ByVal procedureName As String)
    Timers = Timers & procedureName & ";"
End Sub
Public Sub OpenFile(ByVal file As String)
    Opened = file
End Sub
Public Function AskForFile(ByVal kinds As String, ByVal heading As String) As Variant
    AskForFile = Replies(1)
    Replies.Remove 1
End Function
Public Function AskWhereToSave(ByVal suggestion As String, ByVal kinds As String) As Variant
    AskWhereToSave = SaveAs
End Function
Public Function AskForText(ByVal question As String) As String
    Questions = question
    AskForText = AskForFile("", "")
End Function
'''
FAKE_SERVER = """
Public Function CallUDF(moduleName, functionName, arguments)
    Calls = Calls + 1
    If Calls <= FailingCalls Then Err.Raise 462, , "the server has gone"
    If functionName = Crashing Then Crashes = Crashes + 1: Err.Raise 5, , "Traceback"
    Asked = moduleName & "." & functionName
    Received = arguments
    CallUDF = Answer
End Function
"""
# What leaves no other trace.
COUNTERS = {
    "    EnterAgain item": "    Entered = Entered + 1: EnterAgain item",
    "    Application.StatusBar = shownStatus": "    Statuses = Statuses & text: Application.StatusBar = shownStatus",
    "    formulas = block.Formula": "    CellsRead = CellsRead + block.CountLarge: formulas = block.Formula",
}


class Excel:
    def __init__(self, swaps=None):
        """`swaps` replaces code, where the interpreter does not behave as Excel does."""
        self.app = ExcelApplication()
        self.app.add_workbook()
        self.app.freeze_clock(dt.datetime(2026, 1, 1))
        self.app.add_module(STAND_INS, name="StandIns")
        self.app.add_module(FAKE_SERVER, name="FakeServer", kind="class")
        for name, source in vba_modules().items():
            if name not in ("AlmServer", "AlmHost", "ThisWorkbook"):
                counted = source
                for old, new in (COUNTERS | (swaps or {})).items():
                    counted = counted.replace(old, new)
                self.app.add_module(re.sub(r"Attribute .*\n", "", counted), name=name)
        self._steps = 0

    def do(self, *statements):
        self._steps += 1
        name = f"Step{self._steps}"
        self.app.add_module(
            "\n".join([f"Sub {name}()", *statements, "End Sub"]), name=f"{name}Module"
        )
        self.app.run(name)

    def __call__(self, expression):
        return self.app.evaluate(expression)


FORMULAS = (
    'Range("C1").Formula = "=ALM_PV(1,2,3)"',
    'Range("C2").Formula = "=IFERROR(1+alm_pv(1,2,3),0)"',
    'Range("D1:D3").FormulaArray = "=ALM_PAYOUT(A2:A3)"',
    'ActiveWorkbook.Names.Add "value", "=ALM_PV(1,2,3)"',
)
