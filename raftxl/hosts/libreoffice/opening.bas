Global RaftxlSeen As String
Global RaftxlProgressBar As Object
Const RAFTXL_EVENT = "$event"
Const RAFTXL_MACRO = "$macro"
Const RAFTXL_LINK = "(?:\[[0-9]+\]!|_xludf\.)"

' LibreOffice runs this as each document finishes loading. It would trust the saved results, which
' need not be this raftxl's, and would pass no edit on through an array not yet shown.
Sub RaftxlOpened()
    RaftxlHoldInput
    Dim documents As Object
    On Error Resume Next
    documents = RaftxlBroadcaster().createEnumeration()
    Do While documents.hasMoreElements()
        RaftxlRefresh(documents.nextElement())
    Loop
End Sub

Function RaftxlBroadcaster() As Object
    RaftxlBroadcaster = GetDefaultContext().getValueByName("/singletons/com.sun.star.frame.theGlobalEventBroadcaster")
End Function

' A LibreOffice that was open during the installation writes its own options over the new ones.
Sub RaftxlKeepEvent()
    Dim binding(1) As New com.sun.star.beans.PropertyValue, entry
    On Error GoTo done
    For Each entry In RaftxlBroadcaster().Events.getByName(RAFTXL_EVENT)
        If entry.Name = "Script" And entry.Value <> "" Then Exit Sub
    Next entry
    binding(0).Name = "Script"
    binding(0).Value = RAFTXL_MACRO
    binding(1).Name = "EventType"
    binding(1).Value = "Script"
    RaftxlBroadcaster().Events.replaceByName(RAFTXL_EVENT, CreateUnoValue("[]com.sun.star.beans.PropertyValue", binding()))
done:
End Sub

' Recalculates a spreadsheet that uses raftxl, once for each time that it is opened.
Sub RaftxlRefresh(document)
    Dim mark As String, wasModified As Boolean
    On Error GoTo done
    If Not document.supportsService("com.sun.star.sheet.SpreadsheetDocument") Then Exit Sub
    mark = "(" & document.RuntimeUID & ")"
    If InStr(RaftxlSeen, mark) > 0 Then Exit Sub
    RaftxlSeen = RaftxlSeen & mark
    If Not RaftxlIsUsed(document) Then Exit Sub
    wasModified = document.isModified()
    RaftxlUnlink(document)
    document.calculateAll()
    document.setModified(wasModified)
    document.addDocumentEventListener(CreateUnoListener("RaftxlDocument_", "com.sun.star.document.XDocumentEventListener"))
    RaftxlSayIfOtherFormat(document)
    RaftxlHoldInputWhileSaving(document)
done:
End Sub

' A template's workbook of another format has defaults and formulas that are not this raftxl's.
Sub RaftxlSayIfOtherFormat(document)
    Dim names
    On Error GoTo done ' the document may have no window yet
    names = document.NamedRanges
    If Not names.hasByName("in_variables") Then Exit Sub
    If names.hasByName("$format_name") Then
        If names.getByName("$format_name").Content = "$format" Then Exit Sub
    End If
    If Not document.StyleFamilies.getByName("CellStyles").hasByName("raftxl verdict") Then Exit Sub
    If document.CurrentController.hasInfobar("raftxl") Then Exit Sub
    document.CurrentController.appendInfobar("raftxl", "raftxl", "$format_notice", com.sun.star.frame.InfobarType.DANGER, Array(), True)
done:
End Sub

' Saving calculates every cell that has not yet been shown, so it can take as long as the checks.
' The usual progress indicator meanwhile takes the waiting keys, and the locked window drops them.
' The status bar's own indicator leaves them waiting.
Sub RaftxlHoldInputWhileSaving(document)
    Const BAR = "private:resource/progressbar/progressbar"
    Dim frame
    On Error GoTo done ' the document may have no window yet
    frame = document.CurrentController.Frame
    frame.LayoutManager.createElement(BAR)
    ' The frame does not keep the indicator alive, so the global variable must.
    RaftxlProgressBar = frame.LayoutManager.getElement(BAR).RealInterface
    frame.IndicatorInterception = RaftxlProgressBar
done:
End Sub

' A cell named calc_print_... gives its sheet's print area, which follows the rows in use.
Sub RaftxlDocument_documentEventOccured(happening)
    RaftxlHoldInput
    Dim named, cell, parts, areas, own, i As Long, wasModified As Boolean
    If happening.EventName = "OnLoad" Then RaftxlSayIfOtherFormat(happening.Source)
    If InStr(" OnLoad OnFocus ", " " & happening.EventName & " ") > 0 Then RaftxlHoldInputWhileSaving(happening.Source)
    If InStr(" OnPrint OnViewCreated OnSave OnSaveAs OnSaveTo OnCopyTo ", " " & happening.EventName & " ") = 0 Then Exit Sub
    On Error GoTo done
    wasModified = happening.Source.isModified()
    For Each named In happening.Source.NamedRanges
        If Left(named.Name, 11) = "calc_print_" Then
            cell = named.ReferredCells.getCellByPosition(0, 0)
            If Left(cell.String, 3) = "A1:" Then
                parts = Split(cell.String, ",")
                areas = DimArray(UBound(parts))
                For i = 0 To UBound(parts)
                    areas(i) = cell.Spreadsheet.getCellRangeByName(parts(i)).RangeAddress
                Next i
                cell.Spreadsheet.setPrintAreas(areas())
                ' The area read from an xlsx stays behind as a name, and would be saved instead.
                own = cell.Spreadsheet.NamedRanges
                If own.hasByName("_xlnm.Print_Area") Then own.removeByName("_xlnm.Print_Area")
            End If
        End If
    Next named
    happening.Source.setModified(wasModified)
done:
End Sub

Sub RaftxlDocument_disposing(happening)
End Sub

' Whether any cell or defined name of the document calls a raftxl function.
Function RaftxlIsUsed(document) As Boolean
    Dim sheet, named
    RaftxlIsUsed = True
    For Each sheet In document.Sheets
        If Not IsNull(sheet.findFirst(RaftxlSearch(sheet, "RAFT_[A-Z0-9_]+\("))) Then Exit Function
    Next sheet
    For Each named In document.NamedRanges
        If InStr(named.Content, "RAFT_") > 0 And InStr(named.Content, "(") > 0 Then Exit Function
    Next named
    RaftxlIsUsed = False
End Function

' Excel saves a call as [1]!RAFT_BETA(...), a link to its add-in, or as _xludf.RAFT_BETA(...).
Sub RaftxlUnlink(document)
    Dim sheet, found, cell, block, named, bare As String
    On Error Resume Next ' a protected sheet stays as it is
    For Each named In document.NamedRanges
        If RaftxlBare(named.Content) <> named.Content Then named.Content = RaftxlBare(named.Content)
    Next named
    For Each sheet In document.Sheets
        found = sheet.findAll(RaftxlSearch(sheet, RAFTXL_LINK & "RAFT_"))
        If Not IsNull(found) Then
            For Each cell In found.Cells
                bare = RaftxlBare(cell.Formula)
                If bare <> cell.Formula And cell.Type = com.sun.star.table.CellContentType.FORMULA Then
                    If Left(bare, 1) = "{" Then
                        block = sheet.createCursorByRange(cell)
                        block.collapseToCurrentArray()
                        block.ArrayFormula = Mid(bare, 2, Len(bare) - 2)
                    Else
                        cell.Formula = bare
                    End If
                End If
            Next cell
        End If
    Next sheet
    document.UndoManager.clear()
End Sub

' The formula without those links. Text in quotes is left alone.
Function RaftxlBare(formula As String) As String
    RaftxlBare = formula
    If InStr(formula, "RAFT_") = 0 Then Exit Function
    RaftxlBare = CreateUnoService("com.sun.star.sheet.FunctionAccess").callFunction("REGEX", Array(formula, "(""[^""]*"")|(?i)" & RAFTXL_LINK & "(?=RAFT_)", "$$1", "g"))
End Function

' A descriptor with which to search the sheet for a regular expression.
Function RaftxlSearch(sheet, pattern As String)
    Dim search
    search = sheet.createSearchDescriptor()
    search.SearchString = pattern
    search.SearchRegularExpression = True
    RaftxlSearch = search
End Function
