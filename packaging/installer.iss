; A per-user installer for Inno Setup 6, which needs no administrator rights. After the build, run:
;   iscc packaging\installer.iss

#define Version GetStringFileInfo(AddBackslash(SourcePath) + "..\dist\Gigacycle\Gigacycle.exe", "ProductVersion")

[Setup]
AppId=Gigacycle
AppName=Gigacycle
AppVersion={#Version}
PrivilegesRequired=lowest
DefaultDirName={autopf}\Gigacycle
DisableProgramGroupPage=yes
; Windows 10 1809, which Qt needs.
MinVersion=10.0.17763
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
SetupIconFile=..\build\gigacycle.ico
UninstallDisplayIcon={app}\Gigacycle.exe
OutputDir=..\dist
OutputBaseFilename=setup-gigacycle-{#Version}
SolidCompression=yes

[Messages]
WinVersionTooLowError=Gigacycle needs 64-bit Windows 10, version 1809, or later. Install it on a newer PC, and let it follow the rig's result file from there.

[InstallDelete]
; Libraries of an earlier version must not mix with these.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "..\dist\Gigacycle\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Gigacycle"; Filename: "{app}\Gigacycle.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.fatigue"; ValueType: string; ValueData: "Gigacycle.Project"; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\Gigacycle.Project"; ValueType: string; ValueData: "Gigacycle project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Gigacycle.Project\DefaultIcon"; ValueType: string; ValueData: "{app}\Gigacycle.exe,0"
Root: HKA; Subkey: "Software\Classes\Gigacycle.Project\shell\open\command"; ValueType: string; ValueData: """{app}\Gigacycle.exe"" ""%1"""

[Run]
Filename: "{app}\Gigacycle.exe"; Description: "Start Gigacycle"; Flags: postinstall nowait skipifsilent
