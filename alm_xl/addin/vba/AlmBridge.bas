' Carries cell values to Python, and its answers back.
Option Explicit
Option Private Module

Private Const SMALL_RANGE As Long = 1000
Private Const SECONDS_BETWEEN_STARTS As Long = 10

Private startFailure As String
Private startFailedAt As Date
' Whether an argument is an error in itself, as one from an inner call is, and not a cell that holds one.
Private sawErrorValue As Boolean

Public Function CallCatalogue(ByVal functionName As String, ByRef arguments As Variant) As Variant
    Dim argument As Variant, hadErrorValue As Boolean
    hadErrorValue = sawErrorValue
    sawErrorValue = False
    ' Excel calls again when the inputs are ready. Until then an error is safer than any number.
    CallCatalogue = CVErr(xlErrNA)
    For Each argument In arguments
        If IsNull(argument) Then
            StartCall False
            Exit Function
        End If
    Next argument
    StartCall hadErrorValue
    If IsSkipped(functionName) Then Exit Function
    NoteCall functionName, arguments
    CallCatalogue = AsCellValue(CallPython("alm_xl.udfs", functionName, arguments))
End Function

Public Function AsCellValue(ByRef answer As Variant) As Variant
    If IsFailure(answer) Then
        NoteFailure CStr(answer)
        AsCellValue = ErrorOf(CStr(answer))
    Else
        AsCellValue = answer
    End If
End Function

' Python reports a failure as text: the error value, a space, and the sentence.
Public Function IsFailure(ByRef answer As Variant) As Boolean
    If VarType(answer) = vbString Then IsFailure = (Left$(answer, 1) = "#")
End Function

Public Function ErrorOf(ByVal failure As String) As Variant
    ErrorOf = CVErr(ErrorNumber(Left$(failure, InStr(failure & " ", " ") - 1)))
End Function

Public Function SentenceOf(ByVal failure As String) As String
    SentenceOf = Mid$(failure, InStr(failure & " ", " ") + 1)
End Function

Private Function ErrorNumber(ByVal code As String) As Long
    Select Case code
        {{ERROR_CASES}}
        Case Else: ErrorNumber = xlErrValue
    End Select
End Function

Public Function CallPython(ByVal moduleName As String, ByVal functionName As String, ByRef arguments As Variant, Optional ByVal mayRepeat As Boolean = True) As Variant
    Dim answer As Variant, reason As String
    ' A thousand cells must not each wait for a Python that has just failed to start.
    If Len(startFailure) > 0 Then
        If Abs(DateDiff("s", startFailedAt, Now)) < SECONDS_BETWEEN_STARTS Then reason = startFailure
    End If
    If Len(reason) = 0 Then
        reason = TryPython(moduleName, functionName, arguments, answer)
        ' A server that has died fails one call, and the next starts another.
        If Len(reason) > 0 And mayRepeat Then reason = TryPython(moduleName, functionName, arguments, answer)
    End If
    If Len(reason) > 0 Then answer = "#VALUE! Python did not answer; choose Doctor on the ALM tab. " & Left$(reason, 400)
    CallPython = answer
End Function

Public Sub AllowNewStart()
    startFailure = ""
End Sub

Private Function TryPython(ByVal moduleName As String, ByVal functionName As String, ByRef arguments As Variant, ByRef answer As Variant) As String
    Dim server As Object, reason As String
    startFailure = ""
    On Error GoTo Failed
    Set server = RunningServer()
    answer = server.CallUDF(moduleName, functionName, arguments)
    Exit Function
Failed:
    reason = Err.Description & " (" & Err.Number & ")"
    If server Is Nothing Then
        startFailure = reason
        startFailedAt = Now
    End If
    Set server = Nothing
    StopServer
    TryPython = reason
End Function

' Value2 keeps every digit of a currency cell, and leaves dates as numbers.
' Null stands for cells that Excel has yet to calculate.
Public Function CellValues(Optional ByRef argument As Variant) As Variant
    If IsMissing(argument) Then
        CellValues = Empty
    ElseIf Not IsObject(argument) Then
        CellValues = argument
        If IsError(argument) Then sawErrorValue = True
    ElseIf argument.Areas.Count > 1 Then
        NoteFailure "#VALUE! an argument joins several ranges; give one block of cells."
        CellValues = CVErr(xlErrValue)
        sawErrorValue = True
    ElseIf argument.CountLarge <= SMALL_RANGE Then
        CellValues = CalculatedValues(argument)
    Else
        CellValues = CalculatedValues(UsedPart(argument))
    End If
End Function

' A formula that has been calculated is never Empty.
Private Function CalculatedValues(ByVal block As Object) As Variant
    Dim values As Variant, formulas As Variant, down As Long, across As Long
    values = block.Value2
    CalculatedValues = values
    If Not HasFormulas(block) Then Exit Function
    If Not IsArray(values) Then
        If IsEmpty(values) Then CalculatedValues = Null
        Exit Function
    End If
    For down = 1 To UBound(values, 1)
        For across = 1 To UBound(values, 2)
            If IsEmpty(values(down, across)) Then
                If IsEmpty(formulas) Then formulas = FormulasOf(block)
                If Len(formulas(down, across)) > 0 Then
                    CalculatedValues = Null
                    Exit Function
                End If
            End If
        Next across
    Next down
End Function

' A protected sheet may hide them, and then all count as calculated.
Private Function FormulasOf(ByVal block As Object) As Variant
    Dim blanks() As Variant
    On Error GoTo Hidden
    FormulasOf = block.Formula
    Exit Function
Hidden:
    ReDim blanks(1 To block.Rows.Count, 1 To block.Columns.Count)
    FormulasOf = blanks
End Function

' Only the far end is cut, so that row and column numbers in a sentence stay true.
Private Function UsedPart(ByVal block As Object) As Object
    Dim used As Object, rowCount As Long, columnCount As Long
    Set used = block.Worksheet.UsedRange
    rowCount = Between(1, used.Row + used.Rows.Count - block.Row, block.Rows.Count)
    columnCount = Between(1, used.Column + used.Columns.Count - block.Column, block.Columns.Count)
    Set UsedPart = block.Resize(rowCount, columnCount)
End Function

Private Function Between(ByVal least As Long, ByVal wanted As Long, ByVal most As Long) As Long
    Between = wanted
    If wanted > most Then Between = most
    If wanted < least Then Between = least
End Function
