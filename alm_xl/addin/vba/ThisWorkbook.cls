Option Explicit

Private WithEvents Host As Application

Private Sub Workbook_Open()
    Dim book As Workbook
    Listen
    For Each book In Application.Workbooks
        OnOpen book
    Next book
End Sub

' An End statement in any macro empties Host, so the ribbon's buttons call this again.
Public Sub Listen()
    Set Host = Application
End Sub

Private Sub Host_WorkbookOpen(ByVal Wb As Workbook)
    OnOpen Wb
End Sub

Private Sub Host_WorkbookActivate(ByVal Wb As Workbook)
    OnActivate Wb
End Sub

Private Sub Host_WorkbookDeactivate(ByVal Wb As Workbook)
    ClearStatus
End Sub

Private Sub Host_AfterCalculate()
    EndPass
    CalculateSkipped
End Sub

Private Sub Host_SheetSelectionChange(ByVal Sh As Object, ByVal Target As Range)
    CalculateSkipped
End Sub
