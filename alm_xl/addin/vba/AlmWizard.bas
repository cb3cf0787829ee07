' The Function Wizard calls a function at each keystroke, so the slow ones sit that out.
Option Explicit
Option Private Module

Private Const SLOW_FUNCTIONS As String = " {{SLOW_FUNCTIONS}} "

' Excel can also look like this when it calculates a real cell, so each caller is kept until it has a result.
Private skipped As New Collection

Public Function IsSkipped(ByVal functionName As String) As Boolean
    Dim cell As Object
    If InStr(SLOW_FUNCTIONS, " " & functionName & " ") = 0 Then Exit Function
    Set cell = CallingCell()
    If cell Is Nothing Then Exit Function
    IsSkipped = IsInWizard()
    On Error Resume Next
    skipped.Remove cell.Address(True, True, xlA1, True)
    If IsSkipped Then skipped.Add cell, cell.Address(True, True, xlA1, True)
End Function

Public Sub CalculateSkipped()
    Dim cell As Object, cells As Collection
    If skipped.Count = 0 Then Exit Sub
    If IsInWizard() Then Exit Sub
    Set cells = skipped
    Set skipped = New Collection
    On Error Resume Next
    For Each cell In cells
        If CallsAlm(cell.Formula) Then CalculateAgain BlockOf(cell)
    Next cell
End Sub
