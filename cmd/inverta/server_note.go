package main

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"syscall"

	"github.com/invertadb/inverta/tablespace"
)

const serverNoteStart = "at %s by process %d;"

// serverNotePath is the file in which a server that writes the store says how to reach it.
func (a *app) serverNotePath() string { return filepath.Join(a.dir, "SERVER") }

func (a *app) leavesServerNote() bool { return a.hasDirectory() && !a.readOnly }

// writeServerNote does without the note if it cannot be written, as on a full disk.
func (a *app) writeServerNote(address net.Addr) error {
	host, port, err := net.SplitHostPort(address.String())
	if err != nil || !a.leavesServerNote() {
		return err
	}
	note := fmt.Sprintf(serverNoteStart+" connect with: psql -h %s -p %s -U dba\n", address, os.Getpid(), host, port)
	_ = os.WriteFile(a.serverNotePath(), []byte(note), 0o600)
	return nil
}

func (a *app) removeServerNote() {
	if a.leavesServerNote() {
		_ = os.Remove(a.serverNotePath()) // there may be none
	}
}

// explainLock adds to the error for a store that is being served how to connect.
func (a *app) explainLock(err error) error {
	if !errors.Is(err, tablespace.ErrLocked) {
		return err
	}
	note, _ := os.ReadFile(a.serverNotePath()) // there may be none
	var address string
	var process int
	if _, unreadable := fmt.Sscanf(string(note), serverNoteStart, &address, &process); unreadable != nil || hasEnded(process) {
		return err
	}
	return fmt.Errorf("%w\nIt is being served %s", err, bytes.TrimSpace(note))
}

// hasEnded is true for a server that was killed, and so left its note behind.
func hasEnded(id int) bool {
	process, err := os.FindProcess(id)
	return err != nil || errors.Is(process.Signal(syscall.Signal(0)), os.ErrProcessDone)
}
