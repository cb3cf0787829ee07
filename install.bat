@echo off
rem Installs the alm_xl add-in for the current user. Use /quiet to end without a key press.
setlocal DisableDelayedExpansion
title Install alm_xl
set "RESULT=1"
pushd "%~dp0"
if exist env\Scripts\sitecustomize.py goto bundle
if not exist alm_xl\addin\installer.py goto unpack

set "FOUND="
set "OFFERED="
if not defined ALM_XL_PYTHON goto search
call :try "%ALM_XL_PYTHON:"=%"
if not defined FOUND echo ALM_XL_PYTHON does not name a suitable Python. Looking for another.

:search
for %%V in (3.12 3.11 3.13 3.14) do call :try py -%%V
rem Plain "python" may be a batch file, as under pyenv-win, which would never return here.
call :try python.exe
for %%V in (312 311 313 314) do call :try "%LOCALAPPDATA%\Programs\Python\Python%%V\python.exe"
for %%D in (anaconda3 miniconda3) do call :try "%USERPROFILE%\%%D\python.exe"
if not defined FOUND goto python

%FOUND% -E -s -B -m alm_xl.addin.installer
set "RESULT=%ERRORLEVEL%"
goto end

:bundle
env\Scripts\python.exe -I -B -m alm_xl.addin.installer
set "RESULT=%ERRORLEVEL%"
goto end

:try
if defined FOUND exit /b 0
%1 %2 -E -s -B -m alm_xl.addin.suitability >nul 2>nul
if "%ERRORLEVEL%"=="3" set FOUND=%1 %2
exit /b 0

:unpack
echo The files that belong beside install.bat are missing. Extract the whole zip first.
goto end

:python
echo No suitable Python was found. alm_xl needs 64-bit Python 3.11 to 3.14, not from the Microsoft Store.
if defined OFFERED goto by_hand
if /i "%~1"=="/quiet" goto by_hand
set "OFFERED=1"
call winget --version <nul >nul 2>nul
if not "%ERRORLEVEL%"=="0" goto by_hand
set "REPLY="
set /p "REPLY=Install Python 3.12 from python.org with winget, for you alone? Type yes or no: "
setlocal EnableDelayedExpansion
set "AGREED=0"
if /i "!REPLY!"=="yes" set "AGREED=1"
if /i "!REPLY!"=="y" set "AGREED=1"
endlocal & set "AGREED=%AGREED%"
if not "%AGREED%"=="1" goto by_hand
call winget install --exact --id Python.Python.3.12 --scope user --architecture x64 --source winget
goto search

:by_hand
echo Ask IT for the bundle, which needs no Python; see docs\it.md. Or:
echo   1. At https://www.python.org/downloads/windows/ get "Windows installer (64-bit)" for Python 3.12.
echo   2. Run it, untick "Use admin privileges", and choose "Install Now".
echo   3. Double-click install.bat again.
echo If Python is in an unusual folder, set ALM_XL_PYTHON to its python.exe first.

:end
popd
if /i not "%~1"=="/quiet" pause
exit /b %RESULT%
