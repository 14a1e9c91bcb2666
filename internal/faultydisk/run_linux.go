//go:build amd64 || arm64

package faultydisk

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Run runs a command, and asks judge about each call that changes something at
// or below root, one at a time. It returns the command's error. It skips the
// test if the kernel does not allow it.
func Run(t testing.TB, cmd *exec.Cmd, root string, judge func(Call) Verdict) error {
	t.Helper()
	root, err := filepath.EvalSymlinks(root)
	if err != nil {
		t.Fatal(err)
	}
	// A signal would make a waiting call start again, and so count twice.
	cmd.Env = append(cmd.Environ(), "GODEBUG=asyncpreemptoff=1")
	listeners, outcome := make(chan int), make(chan error, 1)
	var ended atomic.Bool
	go func() {
		// The filter binds this thread and its children. The thread ends with the goroutine.
		runtime.LockOSThread()
		listener, err := installFilter()
		listeners <- listener
		if err == nil {
			err = cmd.Run()
		}
		outcome <- err
		ended.Store(true)
	}()
	listener := <-listeners
	if listener < 0 {
		t.Skipf("system calls cannot be intercepted here: %v", <-outcome)
	}
	defer func() { _ = unix.Close(listener) }()
	s := supervisor{listener: listener, root: root, judge: judge}
	for !ended.Load() {
		const milliseconds = 5
		ready := []unix.PollFd{{Fd: int32(listener), Events: unix.POLLIN}}
		if _, err := unix.Poll(ready, milliseconds); err == nil && ready[0].Revents&unix.POLLIN != 0 {
			s.answer()
		}
	}
	return <-outcome
}

// kinds has the calls that Go's own library uses, and those of C's for syncing.
var kinds = map[uint32]Kind{
	unix.SYS_OPENAT:    Create,
	unix.SYS_MKDIRAT:   Create,
	unix.SYS_WRITE:     Write,
	unix.SYS_PWRITE64:  Write,
	unix.SYS_FSYNC:     Sync,
	unix.SYS_FDATASYNC: Sync,
	unix.SYS_RENAMEAT:  Rename,
	unix.SYS_RENAMEAT2: Rename,
	unix.SYS_FTRUNCATE: Truncate,
	unix.SYS_UNLINKAT:  Remove,
}

func installFilter() (listener int, err error) {
	program := []unix.SockFilter{{Code: unix.BPF_LD | unix.BPF_W | unix.BPF_ABS}} // the call's number
	for number := range kinds {
		program = append(program,
			unix.SockFilter{Code: unix.BPF_JMP | unix.BPF_JEQ | unix.BPF_K, K: number, Jf: 1},
			unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_USER_NOTIF})
	}
	program = append(program, unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_ALLOW})
	if err := unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0); err != nil {
		return -1, err
	}
	filter := unix.SockFprog{Len: uint16(len(program)), Filter: &program[0]}
	fd, _, errno := unix.Syscall(unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, unix.SECCOMP_FILTER_FLAG_NEW_LISTENER, uintptr(unsafe.Pointer(&filter)))
	if errno != 0 {
		return -1, errno
	}
	return int(fd), nil
}

// notification and response are the kernel's seccomp_notif and seccomp_notif_resp.
type notification struct {
	id        uint64
	thread    uint32
	_         uint32
	number    uint32
	_         uint32
	_         uint64
	arguments [6]uint64
}

type response struct {
	id    uint64
	value int64
	errno int32
	flags uint32
}

type supervisor struct {
	listener int
	root     string
	judge    func(Call) Verdict
	killed   bool
}

func (s *supervisor) answer() {
	var n notification
	if _, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(s.listener), unix.SECCOMP_IOCTL_NOTIF_RECV, uintptr(unsafe.Pointer(&n))); errno != 0 {
		return // the thread has ended meanwhile
	}
	r := response{id: n.id, flags: unix.SECCOMP_USER_NOTIF_FLAG_CONTINUE}
	if call := n.call(); call.Path == s.root || strings.HasPrefix(call.Path, s.root+"/") {
		if s.killed {
			return
		}
		switch verdict := s.judge(call); {
		case verdict.Kill:
			s.killed = true
			_ = unix.Kill(int(n.thread), unix.SIGKILL) // Linux takes a thread for its process
			return
		case verdict.Fail != 0 || call.Kind == Sync:
			r = response{id: n.id, errno: -int32(verdict.Fail)}
		}
	}
	_, _, _ = unix.Syscall(unix.SYS_IOCTL, uintptr(s.listener), unix.SECCOMP_IOCTL_NOTIF_SEND, uintptr(unsafe.Pointer(&r)))
}

// call returns one without a path if it changes nothing.
func (n *notification) call() Call {
	switch call := (Call{Kind: kinds[n.number]}); {
	case n.number == unix.SYS_OPENAT && n.arguments[2]&unix.O_CREAT == 0:
		return call
	case call.Kind == Create || call.Kind == Rename || call.Kind == Remove:
		call.Path = n.text(n.arguments[1])
		if !filepath.IsAbs(call.Path) {
			call.Path = filepath.Join(n.file(), call.Path)
		}
		return call
	default:
		call.Path = n.file()
		return call
	}
}

// file returns the path of the descriptor that is the call's first argument.
func (n *notification) file() string {
	link := fmt.Sprintf("/proc/%d/fd/%d", n.thread, n.arguments[0])
	if int32(n.arguments[0]) == unix.AT_FDCWD {
		link = fmt.Sprintf("/proc/%d/cwd", n.thread)
	}
	path, _ := os.Readlink(link)
	return path
}

// text returns a string from the thread's memory.
func (n *notification) text(address uint64) string {
	memory, err := os.Open(fmt.Sprintf("/proc/%d/mem", n.thread))
	if err != nil {
		return ""
	}
	defer func() { _ = memory.Close() }()
	buffer := make([]byte, unix.PathMax)
	length, _ := memory.ReadAt(buffer, int64(address)) // the memory may end before the buffer
	text, _, _ := bytes.Cut(buffer[:length], []byte{0})
	return string(text)
}
