package proc

import "syscall"

// endWithUs has the program asked to end even if we are killed outright.
func endWithUs(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGTERM }
