' Written by "raftxl install excel". Binds the RAFT_ formulas of a workbook to this add-in.
Option Explicit
Option Private Module

Private Const FUNCTION_NAMES As String = "$names"

' Enters each raftxl formula of the workbook again, so that Excel finds the function in this add-in.
Public Sub BindBook(ByVal book As Object)
    Dim sheet As Object, pending As New Collection, target As Object
    Dim wasSaved As Boolean, hadEvents As Boolean, calculationMode As Long
    If book.IsAddin Then Exit Sub
    wasSaved = book.Saved
    MendLinks book
    For Each sheet In book.Worksheets
        CollectCalls sheet, pending
    Next sheet
    If pending.Count = 0 Then Exit Sub

    On Error Resume Next ' whatever happens, the user's settings come back
    hadEvents = Application.EnableEvents
    calculationMode = Application.Calculation
    Application.EnableEvents = False
    Application.Calculation = xlCalculationManual
    For Each target In pending
        EnterAgain target
    Next target
    Application.Calculation = calculationMode
    Application.EnableEvents = hadEvents
    book.Saved = wasSaved
    If HasOtherFormat(book) Then MsgBox "$format_notice", vbExclamation, book.Name
End Sub

' A template's workbook of another format has defaults and formulas that are not this raftxl's.
Private Function HasOtherFormat(ByVal book As Object) As Boolean
    On Error GoTo done ' any other workbook lacks the name or the style
    If Definition(book, "$format_name") = "=$format" Or Definition(book, "in_variables") = "" Then Exit Function
    HasOtherFormat = book.Names("out_verdict").RefersToRange.Style.Name = "raftxl verdict"
done:
End Function

Private Function Definition(ByVal book As Object, ByVal wanted As String) As String
    On Error GoTo done ' it is empty if there is no such name
    Definition = book.Names(wanted).RefersTo
done:
End Function

' Excel saves each call with the path of the add-in, which differs from one PC to the next.
Private Sub MendLinks(ByVal book As Object)
    Dim links As Variant, link As Variant
    On Error GoTo done
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Sub
    For Each link In links
        If IsAnotherCopy(CStr(link)) Then book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
    Next link
done:
End Sub

Private Function IsAnotherCopy(ByVal linked As String) As Boolean
    linked = LCase(Replace(linked, "/", "\"))
    If linked = LCase(ThisWorkbook.FullName) Then Exit Function
    IsAnotherCopy = (Mid(linked, InStrRev(linked, "\") + 1) = "$file_name")
End Function

' Cells.Find would be quicker, but it changes what the user's Find dialog remembers.
Private Sub CollectCalls(ByVal sheet As Object, ByVal pending As Collection)
    Dim block As Object, cell As Object
    On Error GoTo done ' a sheet with no formulas is an error to SpecialCells
    For Each block In sheet.Cells.SpecialCells(xlCellTypeFormulas).Areas
        If HasAnyCall(block.Formula) Then
            For Each cell In block.Cells
                CollectCall cell, pending
            Next cell
        End If
    Next block
done:
End Sub

' Adds the cell to "pending" if it has a raftxl formula. Of an array, only the first cell is added.
Private Sub CollectCall(ByVal cell As Object, ByVal pending As Collection)
    ' Entered again in a cell formatted as text, a formula would become text.
    If Not HasCall(cell.Formula) Or cell.NumberFormat = "@" Then Exit Sub
    If Not cell.HasArray Then
        pending.Add cell
    ElseIf cell.Address = cell.CurrentArray.Cells(1, 1).Address Then
        pending.Add cell
    End If
End Sub

Private Function HasAnyCall(ByVal formulas As Variant) As Boolean
    Dim written As Variant
    If Not IsArray(formulas) Then formulas = Array(formulas)
    For Each written In formulas
        HasAnyCall = HasCall(written)
        If HasAnyCall Then Exit Function
    Next written
End Function

Private Function HasCall(ByVal written As String) As Boolean
    Dim known As Variant
    If InStr(1, written, "RAFT_", vbTextCompare) = 0 Then Exit Function
    For Each known In Split(FUNCTION_NAMES)
        If InStr(1, written, known & "(", vbTextCompare) > 0 Then HasCall = True
    Next known
End Function

' A formula that Excel will not take again, as on a protected sheet, stays as it is.
Private Sub EnterAgain(ByVal cell As Object)
    On Error GoTo done
    If cell.HasArray Then
        cell.CurrentArray.FormulaArray = Bare(cell.FormulaArray)
    ElseIf HasFormula2(cell) Then
        cell.Formula2 = Bare(cell.Formula2) ' Formula would stop a result from spilling
    Else
        cell.Formula = Bare(cell.Formula)
    End If
done:
End Sub

' Whether this Excel has dynamic arrays. An older one lacks the property.
Private Function HasFormula2(ByVal cell As Object) As Boolean
    On Error GoTo done
    HasFormula2 = Len(cell.Formula2) > 0
done:
End Function

' The formula without the prefix that Excel gives to a function that it did not know.
Private Function Bare(ByVal written As String) As String
    Bare = Replace(written, "_xludf.RAFT_", "RAFT_", 1, -1, vbTextCompare)
End Function
