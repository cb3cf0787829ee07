' Finds a workbook's ALM_ formulas by reading. Range.Find would change every other macro's searches.
Option Explicit
Option Private Module

Private Const CELLS_AT_A_TIME As Long = 5000
' With no sign of the add-in, no more than this is read of a workbook.
Private Const CELLS_ON_SPEC As Long = 20000

Private cellsLeft As Double
Private found As Collection

' `expected` says that the workbook is known to use the add-in.
Public Function CellsWithCalls(ByVal book As Object, ByVal expected As Boolean) As Collection
    Dim sheet As Object
    Set found = New Collection
    Set CellsWithCalls = found
    If Not expected Then
        cellsLeft = CELLS_ON_SPEC
        For Each sheet In book.Worksheets
            Search sheet.UsedRange
        Next sheet
        If cellsLeft >= 0 Then Exit Function
        If found.Count = 0 Then
            If Not HasNameErrors(book) Then Exit Function
        End If
        Set found = New Collection
        Set CellsWithCalls = found
    End If
    cellsLeft = 1E+15
    For Each sheet In book.Worksheets
        If sheet.UsedRange.CountLarge > CELLS_ON_SPEC Then ShowStatus "looking for ALM_ formulas on " & sheet.Name & ". Esc stops."
        Search sheet.UsedRange
    Next sheet
End Function

' A call that is not connected shows #NAME?, and Excel counts those quickly.
Private Function HasNameErrors(ByVal book As Object) As Boolean
    Dim sheet As Object
    For Each sheet In book.Worksheets
        If HasFormulas(sheet.UsedRange) Then HasNameErrors = NameErrorsIn(sheet.UsedRange) > 0
        If HasNameErrors Then Exit Function
    Next sheet
End Function

Public Function HasFormulas(ByVal block As Object) As Boolean
    Dim answer As Variant
    answer = block.HasFormula
    HasFormulas = True
    If Not IsNull(answer) Then HasFormulas = answer
End Function

' Halves a large block, so that columns and rows of plain values are never read.
Private Sub Search(ByVal block As Object)
    Dim height As Long, across As Long
    If cellsLeft < 0 Then Exit Sub
    If Not HasFormulas(block) Then Exit Sub
    height = block.Rows.Count
    across = block.Columns.Count
    If block.CountLarge <= CELLS_AT_A_TIME Then
        cellsLeft = cellsLeft - block.CountLarge
        If cellsLeft >= 0 Then ReadBlock block
    ElseIf across > 1 Then
        Search block.Resize(height, across \ 2)
        Search block.Cells(1, across \ 2 + 1).Resize(height, across - across \ 2)
    Else
        Search block.Resize(height \ 2, 1)
        Search block.Cells(height \ 2 + 1, 1).Resize(height - height \ 2, 1)
    End If
End Sub

Private Sub ReadBlock(ByVal block As Object)
    Dim formulas As Variant, down As Long, across As Long
    formulas = block.Formula
    If Not IsArray(formulas) Then
        If CallsAlm(CStr(formulas)) Then found.Add block.Cells(1, 1)
        Exit Sub
    End If
    For down = 1 To UBound(formulas, 1)
        For across = 1 To UBound(formulas, 2)
            If CallsAlm(CStr(formulas(down, across))) Then found.Add block.Cells(down, across)
        Next across
    Next down
End Sub

' True for a call such as ALM_X(, but not for text in quotes or a name such as PALM_OIL(.
Public Function CallsAlm(ByVal formula As String) As Boolean
    Dim pieces() As String, index As Long, code As String, position As Long, finish As Long
    If Left$(formula, 1) <> "=" Or InStr(1, formula, "ALM_", vbTextCompare) = 0 Then Exit Function
    pieces = Split(UCase$(formula), """")
    For index = 0 To UBound(pieces) Step 2
        code = code & " " & pieces(index)
    Next index
    position = InStr(code, "ALM_")
    Do While position > 0
        finish = position + 4
        Do While Mid$(code, finish, 1) Like "[A-Z]"
            finish = finish + 1
        Loop
        If Mid$(code, finish, 1) = "(" And Not (Mid$(code, position - 1, 1) Like "[A-Z0-9_]") Then CallsAlm = True
        position = InStr(finish, code, "ALM_")
    Loop
End Function
