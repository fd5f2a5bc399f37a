package process

import "syscall"

// dieWithParent has the kernel end the child even if geosat is killed outright.
func dieWithParent(attr *syscall.SysProcAttr) { attr.Pdeathsig = syscall.SIGKILL }
