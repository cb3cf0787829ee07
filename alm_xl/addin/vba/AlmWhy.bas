' Looks behind a cell: the sentence for its error, or the steps of its call.
Option Explicit
Option Private Module

Private Const LONGEST_EVALUATION As Long = 255
Private Const NOT_REPEATED As String = "That formula gives another result away from its cell; give its arguments cells of their own."

Private listening As Boolean
Private heard As String
Private heardFunction As String
Private heardArguments As Variant
' Failures by cell and formula, for the formulas that Evaluate cannot repeat.
Private remembered As New Collection
Private pass As Long

Public Sub EndPass()
    pass = pass + 1
End Sub

' What a cell's formula said in an earlier calculation no longer holds.
Public Sub StartCall(ByVal mayInherit As Boolean)
    Dim cell As Object
    If listening Or remembered.Count = 0 Then Exit Sub
    Set cell = CallingCell()
    If cell Is Nothing Then Exit Sub
    If Len(Recalled(cell, True)) = 0 Or Not mayInherit Then Forget cell
End Sub

Private Sub Forget(ByVal cell As Object)
    On Error Resume Next
    remembered.Remove KeyOf(cell)
End Sub

Public Sub NoteFailure(ByVal failure As String)
    If listening Then
        heard = MoreTelling(heard, failure)
    ElseIf Not CallingCell() Is Nothing Then
        Remember CallingCell(), failure
    End If
End Sub

Public Sub NoteCall(ByVal functionName As String, ByRef arguments As Variant)
    If Not listening Then Exit Sub
    heardFunction = functionName
    heardArguments = arguments
End Sub

Public Function ExplainOf(ByRef target As Variant) As Variant
    If Not IsObject(target) Then
        ExplainOf = CVErr(xlErrValue)
        Exit Function
    End If
    If IsSkipped("ALM_EXPLAIN") Then
        ExplainOf = CVErr(xlErrNA)
    ElseIf Not Repeat(FormulaCell(target.Cells(1, 1))) Then
        ExplainOf = NOT_REPEATED
    ElseIf Len(heardFunction) = 0 Then
        ExplainOf = "{{NO_CALL}}"
    Else
        ExplainOf = AsCellValue(CallPython("alm_xl.addin.commands", "steps", NameThen(heardFunction, heardArguments)))
    End If
End Function

Private Function NameThen(ByVal functionName As String, ByRef arguments As Variant) As Variant
    Dim joined() As Variant, index As Long
    ReDim joined(0 To UBound(arguments) + 1)
    joined(0) = functionName
    For index = 0 To UBound(arguments)
        joined(index + 1) = arguments(index)
    Next index
    NameThen = joined
End Function

Public Sub Remember(ByVal cell As Object, ByVal failure As String)
    Dim earlier As String
    earlier = Recalled(cell, True)
    Forget cell
    remembered.Add Array(MoreTelling(earlier, failure), pass), KeyOf(cell)
End Sub

Public Function WhyOf(ByRef target As Variant) As Variant
    Dim cell As Object, failure As String, isRepeated As Boolean
    If Not IsObject(target) Then
        WhyOf = CVErr(xlErrValue)
        Exit Function
    End If
    WhyOf = ""
    If Not IsError(target.Cells(1, 1).Value2) Then Exit Function
    Set cell = FormulaCell(target.Cells(1, 1))
    ' Calculating again is right even after the cell has moved or the workbook was reopened.
    isRepeated = Repeat(cell) And Len(cell.Formula) <= LONGEST_EVALUATION
    failure = heard
    If Len(failure) = 0 Then failure = Recalled(cell, isRepeated)
    WhyOf = "{{NOT_FROM_A_CALL}}"
    If Len(failure) = 0 Or Not IsError(cell.Value2) Then Exit Function
    If CLng(cell.Value2) = CLng(ErrorOf(failure)) Then WhyOf = SentenceOf(failure)
End Function

' The cell that holds the formula, where the given one is part of an array.
Private Function FormulaCell(ByVal cell As Object) As Object
    Set FormulaCell = SpillStart(cell)
    On Error GoTo Finish
    ' CurrentArray is unreliable while Excel calculates, so the corner is found by walking.
    If cell.HasArray Then Set FormulaCell = LastAlike(LastAlike(SpillStart(cell), -1, 0), 0, -1)
Finish:
End Function

Public Function SpillStart(ByVal cell As Object) As Object
    Set SpillStart = cell
    On Error GoTo BeforeSpills
    If cell.HasSpill Then Set SpillStart = cell.SpillParent
BeforeSpills:
End Function

Private Function LastAlike(ByVal cell As Object, ByVal down As Long, ByVal across As Long) As Object
    Dim beside As Object
    Do While cell.Row + down >= 1 And cell.Column + across >= 1
        Set beside = cell.Offset(down, across)
        If Not beside.HasArray Then Exit Do
        If beside.FormulaArray <> cell.FormulaArray Then Exit Do
        Set cell = beside
    Loop
    Set LastAlike = cell
End Function

' Evaluate has no calling cell, so it can pass other arguments. Then False, and nothing is heard.
Private Function Repeat(ByVal cell As Object) As Boolean
    Dim faithful As Boolean
    Repeat = True
    If listening Then Exit Function
    heard = ""
    heardFunction = ""
    If Not cell.HasFormula Or Len(cell.Formula) > LONGEST_EVALUATION Then Exit Function
    If Not AsksWhereItIs(cell.Formula) Then
        listening = True
        On Error Resume Next
        faithful = IsSameValue(FirstOf(EvaluateFormula(cell)), cell.Value2)
        On Error GoTo 0
        listening = False
    End If
    If Not faithful Then
        heard = ""
        heardFunction = ""
    End If
    Repeat = faithful
End Function

' Other arguments can give the same error, so comparing values is not enough.
Private Function AsksWhereItIs(ByVal formula As String) As Boolean
    Dim sign As Variant
    For Each sign In Array("[@", "[#This Row]", "ROW()", "COLUMN()")
        If InStr(1, formula, sign, vbTextCompare) > 0 Then AsksWhereItIs = True
    Next sign
End Function

Private Function FirstOf(ByVal result As Variant) As Variant
    Dim item As Variant
    If Not IsArray(result) Then
        FirstOf = result
        Exit Function
    End If
    For Each item In result
        FirstOf = item
        Exit For
    Next item
End Function

Private Function IsSameValue(ByVal repeated As Variant, ByVal shown As Variant) As Boolean
    If IsError(repeated) And IsError(shown) Then
        IsSameValue = (CLng(repeated) = CLng(shown))
    ElseIf IsError(repeated) Or IsError(shown) Then
        IsSameValue = False
    ElseIf VarType(repeated) = vbString Or VarType(shown) = vbString Then
        IsSameValue = (CStr(repeated) = CStr(shown))
    Else
        IsSameValue = (Abs(CDbl(repeated) - CDbl(shown)) <= 0.000000000001 * Abs(CDbl(shown)))
    End If
End Function

' An outer call only passes on an inner one's error, and must not hide its sentence.
Private Function MoreTelling(ByVal earlier As String, ByVal later As String) As String
    MoreTelling = later
    If Len(earlier) = 0 Or InStr(later, "{{INHERITED_REMEDY}}") = 0 Then Exit Function
    If CLng(ErrorOf(earlier)) = CLng(ErrorOf(later)) Then MoreTelling = earlier
End Function

Private Function Recalled(ByVal cell As Object, ByVal ofThisPass As Boolean) As String
    Dim entry As Variant
    On Error GoTo Unknown
    entry = remembered(KeyOf(cell))
    If entry(1) = pass Or Not ofThisPass Then Recalled = entry(0)
Unknown:
End Function

Private Function KeyOf(ByVal cell As Object) As String
    KeyOf = cell.Address(True, True, xlA1, True) & cell.Formula
End Function
