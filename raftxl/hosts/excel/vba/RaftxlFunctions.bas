' Written by "raftxl install excel". The worksheet functions.
Option Explicit

' Sends one call to Python, with each range as its values, and gives what the cell is to show.
Private Function Answer(ByVal functionName As String, ByVal given As Variant) As Variant
    Dim sent As Variant, place As Long, reply As Variant
    On Error GoTo failed
    sent = Array()
    If UBound(given) >= 0 Then ReDim sent(0 To UBound(given))
    For place = 0 To UBound(given)
        If IsObject(given(place)) Then
            sent(place) = Contents(given(place))
            If IsUncalculated(given(place), sent(place)) Then GoTo failed
        ElseIf Not IsMissing(given(place)) Then
            sent(place) = given(place)
        End If
    Next place
    If IsSlow(functionName, sent) Then
        Answer = CVErr(xlErrNA)
        If IsInWizard() Then Exit Function
    End If
    reply = ThisWorkbook.Ask("$server", functionName, sent)
    If IsArray(reply) Then
        Answer = LaidOut(reply)
    ElseIf functionName = "RAFT_WHY" Then
        Answer = reply
    Else
        GoTo failed
    End If
    Exit Function
failed:
    Answer = CVErr(xlErrValue)
End Function

' RAFT_WHY(cell) asks which references the cell's formula has, and then sends their values.
Private Function Why(ByVal given As Variant) As Variant
    Dim cell As Range, names As Variant, sent As Variant, place As Long
    If IsObject(given(0)) And IsMissing(given(1)) Then Set cell = given(0).Cells(1, 1)
    If Not cell Is Nothing Then
        If cell.HasFormula Then
            Why = CVErr(xlErrNA)
            If IsInWizard() Or IsUncalculated(cell, cell.Value2) Then Exit Function
            Why = Answer("RAFT_WHY", Array("$why", cell.Formula))
            If IsError(Why) Then Exit Function
            names = Split(Why, vbLf)
            ReDim sent(0 To UBound(names) + 3)
            sent(0) = "$why": sent(1) = cell.Formula: sent(2) = cell.Value2
            For place = 0 To UBound(names)
                sent(place + 3) = Referred(cell, names(place))
            Next place
            given = sent
        End If
    End If
    Why = Answer("RAFT_WHY", given)
End Function

' The values of a reference written as sheet!address or sheet!name. No sheet means the cell's own.
Private Function Referred(ByVal cell As Range, ByVal reference As String) As Variant
    Dim sheet As Worksheet, mark As Long
    Referred = CVErr(xlErrRef)
    On Error GoTo done
    mark = InStrRev(reference, "!")
    Set sheet = cell.Worksheet
    If mark > 1 Then Set sheet = sheet.Parent.Worksheets(Left(reference, mark - 1))
    reference = Mid(reference, mark + 1)
    If IsObject(sheet.Evaluate(reference)) Then
        Referred = Contents(sheet.Evaluate(reference))
    Else
        Referred = sheet.Evaluate(reference)
    End If
done:
End Function

' Whether the function, or the one that it is asked to explain, is too slow for the Function Wizard.
Private Function IsSlow(ByVal functionName As String, ByVal sent As Variant) As Boolean
    If functionName = "RAFT_WHY" Then
        If VarType(sent(0)) = vbString Then functionName = UCase(sent(0))
    End If
    IsSlow = InStr(" $slow ", " " & functionName & " ") > 0
End Function

' The Function Wizard calls a function at each key. It disables the New command while it is open.
Private Function IsInWizard() As Boolean
    On Error GoTo done
    IsInWizard = Not Application.CommandBars("Standard").Controls(1).Enabled
done:
End Function

' Excel may call a function before its arguments' formulas are calculated, and calls it again
' afterwards. Such a cell is Empty, which no calculated formula is, and would be read as a blank.
Private Function IsUncalculated(ByVal source As Range, ByVal values As Variant) As Boolean
    Dim down As Long, across As Long
    If Not IsNull(source.HasFormula) Then ' it is Null where only some cells have one
        If Not source.HasFormula Then Exit Function
    End If
    If Not IsArray(values) Then
        IsUncalculated = IsEmpty(values)
        Exit Function
    End If
    For down = 1 To UBound(values, 1)
        For across = 1 To UBound(values, 2)
            If IsEmpty(values(down, across)) Then
                IsUncalculated = source.Cells(down, across).HasFormula
                If IsUncalculated Then Exit Function
            End If
        Next across
    Next down
End Function

' A range's values, or a mark with its size if it is too large to send.
Private Function Contents(ByVal source As Range) As Variant
    If source.Areas.Count > 1 Then
        Contents = CVErr(xlErrValue) ' Value2 would give the first area alone
    ElseIf source.CountLarge > $max_range_cells Then
        Contents = "$oversize" & CStr(source.CountLarge)
    Else
        Contents = source.Value2 ' Value would round a cell formatted as currency
    End If
End Function

' The reply is the height, the width, and then the cells row by row.
Private Function LaidOut(ByVal reply As Variant) As Variant
    Dim block() As Variant, down As Long, across As Long
    If UBound(reply) = 2 Then
        LaidOut = Shown(reply(2))
        Exit Function
    End If
    ReDim block(1 To reply(0), 1 To reply(1))
    For down = 1 To reply(0)
        For across = 1 To reply(1)
            block(down, across) = Shown(reply(1 + (down - 1) * reply(1) + across))
        Next across
    Next down
    LaidOut = block
End Function

' One cell of the reply. An error value arrives as its text, and is turned back here.
Private Function Shown(ByVal content As Variant) As Variant
    Shown = content
    If VarType(content) <> vbString Then Exit Function
    Select Case content
$error_cases
    End Select
End Function
