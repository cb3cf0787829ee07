' A long command runs in a process of its own. Excel asks after it each second, and stays free to use.
Option Explicit
Option Private Module

Private Const COMMANDS As String = "alm_xl.addin.commands"

Private running As String
Private runningArguments As Variant

' True, after offering to stop it, if a command is still running.
Public Function IsBusy() As Boolean
    If Len(running) = 0 Then Exit Function
    IsBusy = (MsgBox("alm_xl is still working on the last command. Stop it?", vbYesNo + vbQuestion, TITLE) <> vbYes)
    If IsBusy Then Exit Function
    CallPython COMMANDS, "stop_job", Array()
    running = ""
    ClearStatus
End Function

' `purpose` goes back to JobEnded with the answer. The first of `arguments` names the command.
Public Sub StartJob(ByVal purpose As String, ByRef arguments As Variant)
    Dim answer As Variant
    AllowNewStart
    ShowStatus "starting ..."
    ' A command changes files, so it starts only once. A harmless call first replaces a dead server.
    answer = CallPython(COMMANDS, "ready", Array())
    If Not IsFailure(answer) Then answer = CallPython(COMMANDS, "start_job", arguments, False)
    If IsFailure(answer) Then
        ClearStatus
        JobEnded purpose, arguments, CStr(answer)
    Else
        running = purpose
        runningArguments = arguments
        RunSoon "PollJob"
    End If
End Sub

Public Sub PollJob()
    Dim state As String, purpose As String
    If Len(running) = 0 Then Exit Sub
    state = CallPython(COMMANDS, "job_state", Array(), False)
    If Left$(state, 1) = "{{STILL_RUNNING}}" Then
        ShowStatus Mid$(state, 2) & " ..."
        RunSoon "PollJob"
    Else
        purpose = running
        running = ""
        ClearStatus
        JobEnded purpose, runningArguments, state
    End If
End Sub
