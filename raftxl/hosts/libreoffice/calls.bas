' Written by "raftxl install libreoffice", which replaces it. Keep your own macros elsewhere.
Option Explicit

Global RaftxlBridge As Object

' Every few steps, Basic lets LibreOffice handle the keys and clicks that are waiting. A cell is
' often calculated while it is being painted, and an edit at that moment aborts LibreOffice. So each
' way into this module calls this first, and the input waits its turn. It lasts until Basic ends.
Sub RaftxlHoldInput()
    EnableReschedule(False)
End Sub

' Passes one call to the bridge, which passes it to raftxl's Python. "given" holds its arguments.
Function RaftxlCall(functionName As String, given)
    ' Calc shows a result of three dimensions as #VALUE!, and Basic has no other way to give one.
    Dim failure(0, 0, 0), reason As String
    On Error GoTo failed
    If IsNull(RaftxlBridge) Then RaftxlBridge = RaftxlLoadBridge()
    RaftxlCall = RaftxlCells(RaftxlBridge.callFunction(functionName, RaftxlArguments(given)))
    Exit Function
failed:
    reason = Replace(Error(), Chr(10), " ")
    RaftxlBridge = Nothing
    RaftxlCall = failure()
    If functionName = "RAFT_WHY" Then RaftxlCall = "Python could not start: " & reason & " Run: raftxl doctor"
End Function

' Loads bridge.py into LibreOffice's Python, or else starts it in a process of its own (relay.py).
Function RaftxlLoadBridge() As Object
    Dim folder As String, pipe As String, noKey As Object
    RaftxlKeepEvent
    folder = CreateUnoService("com.sun.star.util.PathSubstitution").getSubstituteVariableValue("user")
    folder = folder & "/$folder/"
    If RaftxlPythonIsMisled() Then
        pipe = "raftxl" & Hex(GetSystemTicks()) & Hex(Int(Rnd() * 2000000000))
        Shell("$system_python", 0, "-E -B """ & ConvertFromURL(folder & "relay.py") & """ " & pipe, True)
        RaftxlLoadBridge = CreateUnoService("com.sun.star.bridge.UnoUrlResolver").resolve("uno:pipe,name=" & pipe & ";urp;raftxl")
    Else
        RaftxlLoadBridge = CreateUnoService("com.sun.star.loader.Python").activate("raftxl", "", folder & "bridge.py", noKey)
    End If
End Function

' Whether another python3 comes before the system's on PATH: see relay.py.
Function RaftxlPythonIsMisled() As Boolean
    Dim folder
    If "$system_python" = "" Then Exit Function
    For Each folder In Split(Environ("PATH"), ":")
        If folder = "/usr/bin" Or folder = "/bin" Then Exit Function
        RaftxlPythonIsMisled = FileExists(folder & "/python3") Or Left(folder, 1) <> "/"
        If RaftxlPythonIsMisled Then Exit Function
    Next folder
End Function

' The menu's command. It is no function, since Calc calls none whose argument is an error, and a
' function that reads cells for itself spoils those that are not yet calculated.
Sub RaftxlWhy()
    RaftxlHoldInput
    Dim cell As Object
    On Error GoTo failed
    cell = ThisComponent.CurrentSelection.getCellByPosition(0, 0)
    MsgBox RaftxlExplanation(cell), 64, "raftxl: " & Replace(cell.AbsoluteName, "$$", "")
    Exit Sub
failed:
    MsgBox "Select one cell, and ask again.", 64, "raftxl"
End Sub

' Asks which references the cell's formula has, and then sends their values.
Function RaftxlExplanation(cell)
    Dim names, i As Long
    RaftxlExplanation = "This cell has no formula."
    If cell.Type <> com.sun.star.table.CellContentType.FORMULA Then Exit Function
    names = RaftxlCall("RAFT_WHY", Array("$why", cell.Formula))
    If names = "" Then names = Array() Else names = Split(names, Chr(10))
    Dim sent(UBound(names) + 3)
    sent(0) = "$why" : sent(1) = cell.Formula : sent(2) = RaftxlContents(cell)
    For i = 0 To UBound(names)
        sent(i + 3) = RaftxlReferred(cell.Spreadsheet, names(i))
    Next i
    RaftxlExplanation = RaftxlCall("RAFT_WHY", sent())
End Function

' The values of a reference written as sheet!address or sheet!name. No sheet means ownSheet.
Function RaftxlReferred(ownSheet, reference As String)
    Dim document, sheet, parts, names, text As String
    RaftxlReferred = "#REF!"
    On Error GoTo done
    parts = Split(reference, "!")
    text = parts(UBound(parts))
    document = ownSheet.DrawPage.Forms.Parent
    sheet = ownSheet
    If Len(reference) > Len(text) + 1 Then sheet = document.Sheets.getByName(Left(reference, Len(reference) - Len(text) - 1))
    For Each names In Array(sheet.NamedRanges, document.NamedRanges)
        If names.hasByName(text) Then
            RaftxlReferred = names.getByName(text).Content
            If Not IsNull(names.getByName(text).ReferredCells) Then RaftxlReferred = RaftxlContents(names.getByName(text).ReferredCells)
            Exit Function
        End If
    Next names
    RaftxlReferred = RaftxlContents(sheet.getCellRangeByName(text))
done:
End Function

' A range's values as a function is given them, but with each error as its text.
Function RaftxlContents(cells)
    Dim rows, cell, size As Double, code As Long, text As String
    size = CDbl(cells.Rows.Count) * cells.Columns.Count
    RaftxlContents = "$oversize" & size
    If size > $max_range_cells Then Exit Function
    rows = RaftxlCells(cells.DataArray)
    For Each cell In cells.queryFormulaCells(com.sun.star.sheet.FormulaResult.ERROR).Cells
        code = cell.getError()
        text = Switch(code = 503, "#NUM!", code = 524, "#REF!", code = 525, "#NAME?", code = 532, "#DIV/0!", code = 32767, "#N/A", True, "#VALUE!")
        If size = 1 Then rows = text Else rows(cell.CellAddress.Row - cells.RangeAddress.StartRow, cell.CellAddress.Column - cells.RangeAddress.StartColumn) = text
    Next cell
    RaftxlContents = rows
End Function

' The arguments up to the first that was left off.
Function RaftxlArguments(given)
    Dim count As Long, i As Long, size As Double
    For i = 0 To UBound(given)
        If IsError(given(i)) Then Exit For
        count = i + 1
    Next i
    If count = 0 Then
        RaftxlArguments = Array()
        Exit Function
    End If
    Dim sent(count - 1)
    For i = 0 To count - 1
        size = 1
        If IsArray(given(i)) Then size = CDbl(UBound(given(i), 1)) * UBound(given(i), 2)
        If size > $max_range_cells Then sent(i) = "$oversize" & size Else sent(i) = given(i)
    Next i
    RaftxlArguments = sent()
End Function

' Calc takes one value or a two-dimensional array, not an array of rows.
Function RaftxlCells(rows)
    Dim r As Long, c As Long, row
    row = rows(0)
    If UBound(rows) = 0 And UBound(row) = 0 Then
        RaftxlCells = row(0)
        Exit Function
    End If
    Dim cells(UBound(rows), UBound(row))
    For r = 0 To UBound(rows)
        row = rows(r)
        For c = 0 To UBound(row)
            cells(r, c) = row(c)
        Next c
    Next r
    RaftxlCells = cells()
End Function
