package nucleus

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/invertadb/inverta/internal/nucleus/backupfile"
	"github.com/invertadb/inverta/internal/nucleus/plog"
	"github.com/invertadb/inverta/tablespace"
)

// backupPlace says where a backup stands in the history of its store: in its
// protection log, or if it keeps none, by its stamp.
type backupPlace struct {
	Log       string    `json:"log,omitempty"`
	At        plog.Mark `json:"at,omitzero"`
	Stamp     string    `json:"stamp,omitempty"`
	Taken     int64     `json:"taken,omitempty"`   // with a stamp, the time in microseconds since 1970
	Highest   uint64    `json:"highest,omitempty"` // see highestPosition
	Encrypted bool      `json:"encrypted,omitempty"`
}

// LogPosition returns that of the last commit in the backup, or 0 if its store kept no log.
func (s BackupSummary) LogPosition() uint64 { return s.place.At.Position }

// viewForBackup returns a view whose stamp the next commit replaces.
func (n *Nucleus) viewForBackup() (*View, error) {
	p := &n.engine.log
	// Closing the last view would close the log, and so must not happen under its lock.
	alive, err := n.View()
	if err != nil {
		return nil, err
	}
	defer alive.Close()
	p.mu.Lock()
	defer p.mu.Unlock()
	p.stamped = false
	return n.View()
}

// stampOf returns "" if the state has no stamp that can be trusted.
func stampOf(s *state) (string, error) {
	if len(s.catalog.ordered) == 0 {
		restarts := s.snapshot.Iterate(tablespace.RestartKeys(), tablespace.Ascending)
		defer restarts.Close()
		if !restarts.Next() {
			return "empty", restarts.Err()
		}
	}
	stamp, err := get(s.snapshot, stampKey)
	return string(stamp), err
}

func (v *View) writePlace(out *backupfile.Writer) (backupPlace, error) {
	place := backupPlace{Encrypted: len(v.engine.key) > 0}
	s, tip, err := readLogState(v.state.snapshot)
	if s != nil {
		place.Log, place.At = s.ID, tip
	} else if err == nil {
		place.Taken = time.Now().UnixMicro()
		place.Stamp, err = stampOf(v.state)
	}
	if err == nil {
		place.Highest, err = highestPosition(v.state.snapshot)
	}
	if err != nil {
		return place, storageFailure(err)
	}
	text, _ := json.Marshal(place) // plain values cannot fail
	return place, out.Write(backupfile.Item{Kind: itemPlace, Data: text})
}

var errBackupBeforeLog = errors.New("the backup was made while its store kept no protection log")

// within returns a log as the backup's own, and the commit from which it goes on.
func (b backupPlace) within(l plog.Log) (plog.Log, plog.Mark, error) {
	l.Encrypted = b.Encrypted
	if b.Log != "" {
		l.ID = b.Log
		return l, b.At, nil
	}
	const advice = "restore it without the log, or use a backup that was made after the log was turned on"
	if b.Stamp == "" {
		return l, b.At, fmt.Errorf("%w, or by a release that had none; %s", errBackupBeforeLog, advice)
	}
	// Any file of the log would do, and this is the first that a replay needs.
	r := plog.NewReader(plog.Log{Dir: l.Dir, Key: l.Key}, plog.Mark{})
	defer r.Close()
	if err := r.CatchUp(); err != nil {
		return l, b.At, err
	}
	if r.Header().Origin != b.Stamp {
		const format = "%w, and the log in %s does not start where the backup ends: there is a gap between the two, or that is the log of another store; %s"
		return l, b.At, fmt.Errorf(format, errBackupBeforeLog, l.Dir, advice)
	}
	l.ID = r.Header().Log
	return l, plog.Mark{Position: r.Header().Began()}, nil
}

// Outdated returns the paths of the files of a log that no restore of the backup
// needs, oldest first. It fails unless the log goes on from the backup.
func (s BackupSummary) Outdated(l plog.Log) ([]string, error) {
	l, from, err := s.place.within(l)
	if err != nil {
		return nil, logFailure(err)
	}
	paths, err := l.Before(from)
	return paths, logFailure(err)
}
