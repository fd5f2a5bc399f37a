//go:build unix

package process

import (
	"os/exec"
	"runtime"
	"syscall"
)

// Run runs cmd in a process group of its own and kills the group when
// cmd ends or is cancelled, so that a wrapper script leaves no solver behind.
func Run(cmd *exec.Cmd) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	// The parent that dieWithParent watches is the thread that starts cmd.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	dieWithParent(cmd.SysProcAttr)
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	if err := cmd.Start(); err != nil {
		return err
	}
	err := cmd.Wait()
	_ = cmd.Cancel() // It fails when, as usual, the group is empty.
	return err
}
