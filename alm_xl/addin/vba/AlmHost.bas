' What only a running Excel can tell.
Option Explicit
Option Private Module

Public Function CallingCell() As Object
    If TypeName(Application.Caller) = "Range" Then Set CallingCell = Application.Caller.Cells(1, 1)
End Function

Public Function AddinPath() As String
    AddinPath = ThisWorkbook.FullName
End Function

Public Function LinksOf(ByVal book As Object) As Variant
    LinksOf = book.LinkSources(xlExcelLinks)
End Function

Public Sub Relink(ByVal book As Object, ByVal link As String, ByVal target As String)
    book.ChangeLink link, target, xlLinkTypeExcelLinks
End Sub

Public Function HasOwnMacros(ByVal book As Object) As Boolean
    HasOwnMacros = book.HasVBProject
End Function

Public Function EvaluateFormula(ByVal cell As Object) As Variant
    EvaluateFormula = cell.Worksheet.Evaluate(cell.Formula)
End Function

Public Sub KeepListening()
    ThisWorkbook.Listen
End Sub

Public Function ProtectedViews() As Long
    ProtectedViews = Application.ProtectedViewWindows.Count
End Function

Public Function NameErrorsIn(ByVal block As Object) As Double
    NameErrorsIn = Application.WorksheetFunction.CountIf(block, "#NAME?")
End Function

' The wizard disables the old toolbars' first button. Excel has no direct test.
Public Function IsInWizard() As Boolean
    On Error Resume Next
    IsInWizard = Not Application.CommandBars("Standard").Controls(1).Enabled
End Function

Public Sub CalculateAgain(ByVal block As Object)
    block.Dirty
    block.Calculate
End Sub

' Returns the setting that it replaces.
Public Function SetEscape(ByVal setting As Long) As Long
    SetEscape = Application.EnableCancelKey
    Application.EnableCancelKey = setting
End Function

Public Sub RunSoon(ByVal procedureName As String)
    Application.OnTime Now + TimeSerial(0, 0, 1), "'" & Replace(ThisWorkbook.Name, "'", "''") & "'!" & procedureName
End Sub

Public Sub OpenFile(ByVal file As String)
    Workbooks.Open file
End Sub

Public Function AskForFile(ByVal kinds As String, ByVal heading As String) As Variant
    AskForFile = Application.GetOpenFilename(kinds, 1, heading)
End Function

Public Function AskWhereToSave(ByVal suggestion As String, ByVal kinds As String) As Variant
    AskWhereToSave = Application.GetSaveAsFilename(suggestion, kinds)
End Function

Public Function AskForText(ByVal question As String) As String
    AskForText = Trim$(InputBox(Left$(question, 1000), TITLE))
End Function
