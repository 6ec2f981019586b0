package system

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"time"

	"golang.org/x/sys/windows"
)

const commandExtension = "cmd"

// errOtherVolume is why a file cannot be renamed to another file system.
const errOtherVolume = windows.ERROR_NOT_SAME_DEVICE

func accessTime(path string) (time.Time, error) {
	info, err := os.Stat(path)
	if err != nil {
		return time.Time{}, err
	}
	return time.Unix(0, info.Sys().(*syscall.Win32FileAttributeData).LastAccessTime.Nanoseconds()), nil
}

func drives() (roots []string) {
	present, _ := windows.GetLogicalDrives()
	for letter := range 26 {
		if present&(1<<letter) != 0 {
			roots = append(roots, string(rune('A'+letter))+":/")
		}
	}
	return roots
}

func volumeOf(path string) (*volume, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	root, err := windows.UTF16PtrFromString(filepath.VolumeName(path) + `\`)
	if err != nil {
		return nil, err
	}
	v := &volume{kind: map[uint32]string{windows.DRIVE_REMOVABLE: "Removable", windows.DRIVE_FIXED: "Fixed",
		windows.DRIVE_REMOTE: "Network", windows.DRIVE_CDROM: "CDRom", windows.DRIVE_RAMDISK: "RamDisk"}[windows.GetDriveType(root)]}
	var label [windows.MAX_PATH + 1]uint16
	var serial uint32
	if windows.GetVolumeInformation(root, &label[0], uint32(len(label)), &serial, nil, nil, nil, 0) == nil {
		v.name, v.id = windows.UTF16ToString(label[:]), fmt.Sprintf("%04X-%04X", serial>>16, serial&0xffff)
	}
	return v, windows.GetDiskFreeSpaceEx(root, &v.available, &v.size, &v.free)
}

// rawCommand passes the line as it is, since the usual quoting of arguments would change it.
func rawCommand(program, line string) *exec.Cmd {
	cmd := exec.Command(program)
	cmd.SysProcAttr = &syscall.SysProcAttr{CmdLine: line}
	return cmd
}

func shellCommand(line string) *exec.Cmd { return rawCommand("cmd", `cmd /S /C "`+line+`"`) }

// programCommand runs a program with arguments that it splits itself.
func programCommand(path, arguments string) *exec.Cmd {
	return rawCommand(path, syscall.EscapeArg(path)+" "+arguments)
}

// documentCommand opens a document, given by its absolute path, with the desktop's program for it.
func documentCommand(path string) *exec.Cmd {
	return exec.Command("rundll32", "url.dll,FileProtocolHandler", path)
}

// isolate has nothing to do, as kill finds a process's descendants by itself.
func isolate(*exec.Cmd) {}

func kill(cmd *exec.Cmd) {
	_ = exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(cmd.Process.Pid)).Run() // it may have ended already
	_ = cmd.Process.Kill()
}

func exitStatus(state *os.ProcessState) int { return state.ExitCode() }

func userLockFolder() (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	dir := filepath.Join(cache, "v4", "locks")
	return dir, os.MkdirAll(dir, 0o700)
}
