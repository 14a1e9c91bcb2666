package nucleus

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/invertadb/inverta/internal/nucleus/plog"
	"github.com/invertadb/inverta/internal/wholefile"
	"github.com/invertadb/inverta/tablespace"
)

// LogStatus says which protection log a store keeps.
type LogStatus struct {
	plog.Log           // its Dir is empty if there is none
	Tip      plog.Mark // the store's last commit
	CopyOf   string    // if not empty, the store whose log it is; this one takes no commits
}

// String gives the status in a sentence or two. It looks at the log's directory.
func (s LogStatus) String() string {
	switch {
	case s.Dir == "":
		return "The store keeps no protection log."
	case s.CopyOf != "":
		return fmt.Sprintf("The store is a copy of that in %s, and takes no commits until it has a protection log of its own, or none.", s.CopyOf)
	}
	place := fmt.Sprintf("The protection log in %s is at %v.", s.Dir, s.Tip)
	usage, err := s.Usage()
	if err != nil {
		return fmt.Sprintf("%s\nThe store takes no commits: %v.", place, err)
	}
	const format = "%s\nIt has all commits after position %d. Files: %d, with %d bytes."
	return fmt.Sprintf(format, place, cmp.Or(usage.After, s.Tip.Position), usage.Files, usage.Bytes)
}

// IsKeptIn reports whether the store writes its log to a directory.
func (s LogStatus) IsKeptIn(dir string) bool {
	dir, err := filepath.Abs(dir)
	return err == nil && s.Dir != "" && s.CopyOf == "" && isSameDirectory(s.Dir, dir)
}

// Own returns the log, or why the store has none of its own.
func (s LogStatus) Own() (plog.Log, error) {
	switch {
	case s.Dir == "":
		return s.Log, failure(InvalidCommand, "the store keeps no protection log; turn one on with --protection-log DIR")
	case s.CopyOf != "":
		return s.Log, failure(InvalidCommand, "the store is a copy of that in %s, and has no protection log of its own", s.CopyOf)
	}
	return s.Log, nil
}

// LogStatus returns the latest committed state of the protection log.
func (n *Nucleus) LogStatus() (LogStatus, error) {
	v, err := n.View()
	if err != nil {
		return LogStatus{}, err
	}
	defer v.Close()
	s, tip, err := readLogState(v.state.snapshot)
	if s == nil {
		return LogStatus{}, storageFailure(err)
	}
	status, home := LogStatus{Log: s.log(v.engine.key), Tip: tip}, v.engine.log.home
	if settled := v.engine.log.settings.Load(); s.Home != home && (settled == nil || settled.Home != home) {
		status.CopyOf = s.Home
	}
	return status, nil
}

// logStatusOf opens a store for a moment, which also completes its log.
func logStatusOf(location string, key []byte) (LogStatus, error) {
	n, err := Open(location, Options{ReadOnly: true, EncryptionKey: key})
	if err != nil {
		return LogStatus{}, err
	}
	defer func() { _ = n.Close() }() // it was only read
	return n.LogStatus()
}

// LogOfStore returns the protection log of a store, also while another process writes that.
func LogOfStore(location string, key []byte) (plog.Log, error) {
	status, err := logStatusOf(location, key)
	if errors.Is(err, tablespace.ErrLocked) {
		status, err = notedLogStatus(location, key), nil
	}
	if err != nil {
		return plog.Log{}, err
	}
	return status.Own()
}

// notedLogStatus returns what the note in a store's directory says, which lacks the tip.
func notedLogStatus(location string, key []byte) LogStatus {
	s := readNote(location)
	if s == nil {
		return LogStatus{}
	}
	status := LogStatus{Log: s.log(key)}
	status.Encrypted = false // only the store itself could tell
	if isAnotherStore(s.Home, location) {
		status.CopyOf = s.Home
	}
	return status
}

// LogInDirectory returns the protection log in a directory. It needs no store, but
// if the log's store is still there, lets that complete the log after a crash.
func LogInDirectory(dir string, key []byte) plog.Log {
	l := plog.Log{Dir: dir, Key: key}
	consultStore(l)
	return l
}

// storeWord is what became known from the store that writes a log.
type storeWord struct {
	busyIn string    // the log's directory, if another process is writing the store
	tip    plog.Mark // zero unless it answered
}

func consultStore(l plog.Log) storeWord {
	header, err := l.Latest()
	if err != nil || !filepath.IsAbs(header.Store) || !wholefile.IsStore(header.Store) {
		return storeWord{}
	}
	var key []byte
	if header.Seal != nil {
		key = l.Key
	}
	status, err := logStatusOf(header.Store, key)
	switch {
	case errors.Is(err, tablespace.ErrLocked):
		if note := readNote(header.Store); note != nil && note.ID == header.Log {
			return storeWord{busyIn: note.Dir}
		}
	case status.ID == header.Log:
		return storeWord{tip: status.Tip}
	}
	return storeWord{}
}

// logFailure is the error for a log that cannot be read.
func logFailure(err error) error {
	if errors.Is(err, plog.ErrDamaged) {
		return failure(StorageFailure, "%w", err).sub(SubDamaged)
	}
	return storageFailure(err)
}
