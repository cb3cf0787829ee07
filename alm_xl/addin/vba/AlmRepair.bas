' Connects a workbook's ALM_ formulas to this copy of the add-in.
Option Explicit
Option Private Module

Private Const ADDIN_NAME As String = "{{ADDIN_NAME}}"
Private Const USER_INTERRUPT As Long = 18
Private Const SHOW_EVERY As Long = 50

Private unrepaired As Long
Private firstAdvice As String

' Returns how many links and formulas it could not mend, such as those on protected sheets.
Public Function RepairWorkbook(ByVal book As Object, Optional ByVal everyFormula As Boolean = False) As Long
    Dim wasSaved As Boolean, expected As Boolean, escape As Long, work As New Collection
    unrepaired = 0
    firstAdvice = ""
    escape = xlInterrupt
    On Error GoTo Failed
    If book.FullName = AddinPath() Then Exit Function
    ' Esc becomes an error, so that it ends here and not in a dialog whose End button would skip the rest.
    escape = SetEscape(xlErrorHandler)
    wasSaved = book.Saved
    CollectWork book, everyFormula, expected, work
    If work.Count > 0 Then EnterAllAgain work
    If book.Saved <> wasSaved Then book.Saved = wasSaved
    GoTo Finish
Failed:
    NoteStop Err.Number, Err.Description
    Resume Finish
Finish:
    On Error Resume Next
    SetEscape xlDisabled
    RepairWorkbook = unrepaired
    ClearStatus
    ' Every workbook is searched as it opens, and most have nothing to do with the add-in.
    If unrepaired > 0 And (expected Or work.Count > 0) Then ShowStatus "some formulas are not connected. " & firstAdvice
    SetEscape escape
End Function

' Sets `expected` if anything shows that the workbook uses the add-in.
Private Sub CollectWork(ByVal book As Object, ByVal everyFormula As Boolean, ByRef expected As Boolean, ByVal work As Collection)
    Dim linked As Boolean, item As Object
    expected = everyFormula
    linked = RepairLinks(book)
    If linked Then expected = True
    ' With no link to the add-in, the formulas were written outside Excel and may all be unbound.
    If Not linked Then everyFormula = everyFormula Or Not HasOwnMacros(book)
    For Each item In book.Names
        If LCase$(item.Name) = "{{CHECKS_NAME}}" Then expected = True
        If CallsAlm(item.RefersTo) Then
            expected = True
            If everyFormula Then work.Add item
        End If
    Next item
    For Each item In CellsWithCalls(book, expected)
        If NeedsEntering(item, everyFormula) Then work.Add item
    Next item
End Sub

Private Sub NoteStop(ByVal number As Long, ByVal reason As String)
    If number = USER_INTERRUPT Then reason = "Esc was pressed."
    NoteUnrepaired "The repair stopped: " & reason & " Choose Refresh on the ALM tab to go on."
End Sub

' What to do about the first thing that the last repair could not mend.
Public Function RepairAdvice() As String
    RepairAdvice = firstAdvice
End Function

Private Sub NoteUnrepaired(ByVal advice As String)
    unrepaired = unrepaired + 1
    If Len(firstAdvice) = 0 Then firstAdvice = advice
End Sub

' True if the workbook links to any copy of the add-in.
Private Function RepairLinks(ByVal book As Object) As Boolean
    Dim links As Variant, link As Variant
    links = LinksOf(book)
    If Not IsArray(links) Then Exit Function
    For Each link In links
        If IsAddinLink(CStr(link)) Then
            RepairLinks = True
            If LCase$(link) <> LCase$(AddinPath()) Then TryRelink book, CStr(link)
        End If
    Next link
End Function

Private Sub TryRelink(ByVal book As Object, ByVal link As String)
    On Error Resume Next
    Relink book, link, AddinPath()
    If Err.Number <> 0 Then NoteUnrepaired "The link to the add-in could not be changed; unprotect the sheets, then choose Refresh on the ALM tab."
End Sub

Public Function IsAddinLink(ByVal link As String) As Boolean
    link = "\" & LCase$(Replace(link, "/", "\"))
    IsAddinLink = (Mid$(link, InStrRev(link, "\") + 1) = ADDIN_NAME)
End Function

Private Function NeedsEntering(ByVal cell As Object, ByVal everyFormula As Boolean) As Boolean
    If Not cell.HasFormula Then Exit Function
    If SpillStart(cell).Address <> cell.Address Then Exit Function
    If BlockOf(cell).Cells(1, 1).Address <> cell.Address Then Exit Function
    NeedsEntering = everyFormula
    If IsError(cell.Value2) Then NeedsEntering = everyFormula Or CLng(cell.Value2) = xlErrName
End Function

Private Sub EnterAllAgain(ByVal work As Collection)
    Dim item As Object, calculation As Long, events As Boolean, done As Long
    calculation = Application.Calculation
    events = Application.EnableEvents
    On Error GoTo Failed
    Application.Calculation = xlCalculationManual
    Application.EnableEvents = False
    For Each item In work
        If done Mod SHOW_EVERY = 0 Then ShowStatus "connecting formulas, " & done & " of " & work.Count & ". Esc stops."
        TryToEnter item
        done = done + 1
    Next item
    GoTo Restore
Failed:
    NoteStop Err.Number, Err.Description
    Resume Restore
Restore:
    On Error Resume Next
    SetEscape xlDisabled
    Application.EnableEvents = events
    If unrepaired = 0 Then ShowStatus "calculating ..."
    Application.Calculation = calculation
End Sub

' A formula that Excel refuses is noted, and the rest go on. Only Esc stops them.
Private Sub TryToEnter(ByVal item As Object)
    On Error GoTo Failed
    EnterAgain item
    Exit Sub
Failed:
    If Err.Number = USER_INTERRUPT Then Err.Raise USER_INTERRUPT
    NoteUnrepaired AdviceFor(item, Err.Description)
End Sub

Private Function AdviceFor(ByVal item As Object, ByVal reason As String) As String
    Dim place As String
    AdviceFor = reason
    On Error GoTo Finish
    If TypeName(item) = "Name" Then
        AdviceFor = "The name " & item.Name & " could not be entered again: " & reason
        Exit Function
    End If
    place = item.Worksheet.Name & "!" & BlockOf(item).Address(False, False)
    AdviceFor = place & " could not be entered again: " & reason
    If item.Worksheet.ProtectContents Then
        AdviceFor = "Unprotect the sheet " & item.Worksheet.Name & ", then choose Refresh on the ALM tab."
    ElseIf IsLegacyArray(item) Then
        ' Excel refuses a macro's array formula of over 255 characters.
        AdviceFor = "Select " & place & ", press F2, then Ctrl+Shift+Enter; a macro cannot enter a long array formula."
    End If
Finish:
End Function

' In a cell formatted as Text, a formula that is entered becomes text.
Private Sub EnterAgain(ByVal item As Object)
    Dim cell As Object, asText As New Collection, number As Long, reason As String
    If TypeName(item) = "Name" Then
        item.RefersTo = item.RefersTo
        Exit Sub
    End If
    On Error GoTo Failed
    For Each cell In BlockOf(item).Cells
        If cell.NumberFormat = "@" Then
            cell.NumberFormat = "General"
            asText.Add cell
        End If
    Next cell
    EnterFormula item
    GoTo Restore
Failed:
    number = Err.Number
    reason = Err.Description
    Resume Restore
Restore:
    On Error GoTo 0
    For Each cell In asText
        cell.NumberFormat = "@"
    Next cell
    If number <> 0 Then Err.Raise number, , reason
End Sub

' Each kind of formula goes back by its own property, which keeps its meaning.
Private Sub EnterFormula(ByVal cell As Object)
    If IsLegacyArray(cell) Then
        cell.CurrentArray.FormulaArray = cell.FormulaArray
    ElseIf HasFormula2(cell) Then
        cell.Formula2 = cell.Formula2
    Else
        cell.Formula = cell.Formula
    End If
End Sub

Public Function BlockOf(ByVal cell As Object) As Object
    Set BlockOf = cell
    If IsLegacyArray(cell) Then Set BlockOf = cell.CurrentArray
End Function

Private Function IsLegacyArray(ByVal cell As Object) As Boolean
    If cell.HasArray Then IsLegacyArray = Not Spills(cell)
End Function

Private Function Spills(ByVal cell As Object) As Boolean
    If HasFormula2(cell) Then Spills = cell.HasSpill
End Function

Private Function HasFormula2(ByVal cell As Object) As Boolean
    On Error GoTo BeforeSpills
    HasFormula2 = (Len(cell.Formula2) > 0)
BeforeSpills:
End Function
