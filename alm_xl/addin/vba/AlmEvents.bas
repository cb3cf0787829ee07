' When a workbook is repaired. It runs as every workbook opens, so it never raises an error.
Option Explicit
Option Private Module

Private waiting As New Collection
Private shownStatus As String
Private earlierStatus As Variant

Public Sub OnOpen(ByVal book As Object)
    On Error Resume Next
    If MustWait() Then
        waiting.Add True, book.FullName
    Else
        RepairWorkbook book
    End If
End Sub

Public Sub OnActivate(ByVal book As Object)
    On Error GoTo Finish
    If waiting.Count = 0 Or HasCopied() Then Exit Sub
    waiting.Remove book.FullName
    RepairWorkbook book
Finish:
End Sub

' A workbook that is leaving Protected View opens before its object model is ready.
Private Function MustWait() As Boolean
    MustWait = HasCopied() Or ProtectedViews() > 0
End Function

' Entering a formula would end the copy that the user is about to paste.
Private Function HasCopied() As Boolean
    On Error Resume Next
    HasCopied = (Application.CutCopyMode <> 0)
End Function

Public Sub ShowStatus(ByVal text As String)
    On Error Resume Next
    If Not IsOurStatus() Then earlierStatus = Application.StatusBar
    shownStatus = Left$("alm_xl: " & text, 250)
    Application.StatusBar = shownStatus
End Sub

' Puts back what was there, unless another macro has written since.
Public Sub ClearStatus()
    On Error Resume Next
    If IsOurStatus() Then Application.StatusBar = earlierStatus
    shownStatus = ""
End Sub

Private Function IsOurStatus() As Boolean
    If Len(shownStatus) > 0 Then IsOurStatus = (CStr(Application.StatusBar) = shownStatus)
End Function
