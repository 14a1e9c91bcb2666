//go:build !linux || !(amd64 || arm64)

package faultydisk

import (
	"os/exec"
	"testing"
)

// Run skips the test, since it needs seccomp.
func Run(t testing.TB, _ *exec.Cmd, _ string, _ func(Call) Verdict) error {
	t.Skip("system calls can be made to fail only on 64-bit Linux")
	return nil
}
