//go:build unix

package system

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

const commandExtension = "ucf"

// errOtherVolume is why a file cannot be renamed to another file system.
const errOtherVolume = syscall.EXDEV

func accessTime(path string) (time.Time, error) {
	var info unix.Stat_t
	err := unix.Stat(path, &info)
	return time.Unix(info.Atim.Unix()), err
}

func drives() []string { return nil }

func volumeOf(path string) (*volume, error) {
	var info unix.Statfs_t
	err := unix.Statfs(path, &info)
	block := uint64(info.Bsize)
	return &volume{size: info.Blocks * block, free: info.Bfree * block, available: info.Bavail * block, kind: volumeKind(&info)}, err
}

func shellCommand(line string) *exec.Cmd { return exec.Command("/bin/sh", "-c", line) }

// programCommand runs a program with arguments that the shell splits.
func programCommand(path, arguments string) *exec.Cmd {
	return shellCommand("exec '" + strings.ReplaceAll(path, "'", `'\''`) + "' " + arguments)
}

// documentCommand opens a document, given by its absolute path, with the desktop's program for it.
func documentCommand(path string) *exec.Cmd {
	if runtime.GOOS == "darwin" {
		return exec.Command("open", path)
	}
	return exec.Command("xdg-open", path)
}

// isolate gives the process a group of its own, so that kill also ends those that it starts.
// Such a process cannot read from the terminal.
func isolate(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

func kill(cmd *exec.Cmd) {
	if cmd.SysProcAttr != nil {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // it may have ended already
	}
	_ = cmd.Process.Kill()
}

// exitStatus gives 128 and the signal's number for a process that a signal ended, as shells do.
func exitStatus(state *os.ProcessState) int {
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return 128 + int(status.Signal())
	}
	return state.ExitCode()
}

// userLockFolder does not depend on the environment, as every process of the user must agree on it.
func userLockFolder() (string, error) {
	dir := fmt.Sprintf("/tmp/v4-locks-%d", os.Getuid())
	_ = os.Mkdir(dir, 0o700) // it may be there already, and is checked next
	var info unix.Stat_t
	if err := unix.Lstat(dir, &info); err != nil {
		return "", fmt.Errorf("cannot make %s: %w", dir, err)
	}
	if int(info.Uid) != os.Getuid() || info.Mode&(unix.S_IFMT|0o077) != unix.S_IFDIR {
		return "", fmt.Errorf("%s is not a private folder of this user; remove it, or set the logical name v4_locks", dir)
	}
	return dir, nil
}
