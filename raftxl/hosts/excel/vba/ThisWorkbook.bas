' Written by "raftxl install excel". Python is started here, since the cells of any workbook can
' call into an ordinary module. No setting is read from a workbook or a folder.
Option Explicit

#If Win64 Then
Private Const DLL_NAME As String = "$dll64"
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "$dll64" (ByRef server As Variant, ByVal commandLine As String, ByVal activation As Long) As Long
#Else
Private Const DLL_NAME As String = "$dll32"
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "$dll32" (ByRef server As Variant, ByVal commandLine As String, ByVal activation As Long) As Long
#End If
' The wide forms, since a user's name need not fit the PC's code page.
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal dllPath As LongPtr) As LongPtr
Private Declare PtrSafe Function GetCurrentDirectoryW Lib "kernel32" (ByVal room As Long, ByVal folderPath As LongPtr) As Long
Private Declare PtrSafe Function SetCurrentDirectoryW Lib "kernel32" (ByVal folderPath As LongPtr) As Long
Private Declare PtrSafe Function CoRegisterMessageFilter Lib "ole32" (ByVal newFilter As LongPtr, ByRef oldFilter As LongPtr) As Long

Private Const RETRY_SECONDS As Long = 30

Private WithEvents Host As Application
Private unbound As New Collection
Private lastFailure As String, failedAt As Date

Private Function Interpreter() As String
    Interpreter = $interpreter
End Function

Private Function PythonFolder() As String
    PythonFolder = $folder
End Function

Private Function DllFolder() As String
    DllFolder = $dll_folder
End Function

Private Function StartCommand() As String
    StartCommand = $command
End Function

' Python's reply to one call, or else text that says why there is none.
Public Function Ask(ByVal moduleName As String, ByVal functionName As String, ByVal sent As Variant) As Variant
    Dim server As Variant, excelsFilter As LongPtr, noFilter As LongPtr
    ' Without this, each of a sheet's calls would wait for Python to fail again.
    If lastFailure <> "" And Abs(DateDiff("s", failedAt, Now)) < RETRY_SECONDS Then
        Ask = lastFailure
        Exit Function
    End If
    On Error Resume Next
    ' Excel's filter interrupts a long call with "waiting for another application to complete an OLE action".
    CoRegisterMessageFilter 0, excelsFilter
    lastFailure = "the DLL of xlwings cannot be called."
    lastFailure = StartPython(server)
    If lastFailure = "" Then
        Err.Clear
        Ask = server.CallUDF((moduleName), (functionName), (sent))
        If Err.Number <> 0 Then Ask = "Python did not answer: " & Err.Description & " Run: raftxl doctor"
    Else
        lastFailure = "Python could not start: " & Replace(lastFailure, vbLf, " ") & " Run: raftxl doctor"
        failedAt = Now
        Ask = lastFailure
    End If
    CoRegisterMessageFilter excelsFilter, noFilter
End Function

' xlwings' DLL starts Python if it is not running, and ends it when Excel ends. Gives "", or why not.
Private Function StartPython(ByRef server As Variant) As String
    Dim dllPath As String, ours As String, usual As String, outcome As Long
    dllPath = DllFolder() & "\" & DLL_NAME
    ours = PythonFolder()
    usual = String(1024, vbNullChar)
    GetCurrentDirectoryW Len(usual), StrPtr(usual)
    If LoadLibraryW(StrPtr(dllPath)) = 0 Then
        StartPython = dllPath & " does not load."
    ElseIf SetCurrentDirectoryW(StrPtr(ours)) = 0 Then
        StartPython = Interpreter() & " is gone."
    Else
        outcome = XLPyDLLActivateAuto(server, StartCommand(), 1)
        SetCurrentDirectoryW StrPtr(usual)
        If outcome <> 0 Then StartPython = "xlwings says: " & server
    End If
End Function

Private Sub Workbook_Open()
    Dim book As Workbook
    Set Host = Application
    For Each book In Application.Workbooks
        Host_WorkbookOpen book
    Next book
    DescribeFunctions
End Sub

' A workbook that is leaving Protected View refuses to be changed until it is activated.
Private Sub Host_WorkbookOpen(ByVal Wb As Workbook)
    If Application.ProtectedViewWindows.Count > 0 Then
        unbound.Add Wb
    ElseIf Not Bound(Wb) Then
        unbound.Add Wb
    End If
End Sub

Private Sub Host_WorkbookActivate(ByVal Wb As Workbook)
    Dim book As Object
    Do While unbound.Count > 0
        Set book = unbound(1)
        unbound.Remove 1
        Bound book
    Loop
    DescribeFunctions
End Sub

' Binds the workbook's formulas to this add-in, and says whether that worked.
Private Function Bound(ByVal book As Object) As Boolean
    On Error GoTo done
    BindBook book
    Bound = True
done:
End Function
