package nucleus

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/invertadb/inverta/internal/nucleus/plog"
	"github.com/invertadb/inverta/internal/wholefile"
	"github.com/invertadb/inverta/tablespace"
)

// SetLog makes the store keep a protection log in a directory from now on, also
// after it is closed. If it has a log already, that goes on in the new directory,
// which must be empty or have the same log. An empty name turns the log off.
func (n *Nucleus) SetLog(dir string) (err error) {
	e, err := n.enter()
	if err != nil {
		return err
	}
	defer e.leaveQuietly()
	if dir != "" {
		if dir, err = filepath.Abs(dir); err != nil {
			return storageFailure(err)
		}
	}
	if !n.readOnly && e.log.isKeptIn(dir) {
		return nil
	}
	if err := n.mayWrite(); err != nil {
		return err
	}
	return storageFailure(e.commit(&request{changes: noChanges, logDir: &dir}))
}

func (p *protection) isKeptIn(dir string) bool {
	s := p.settings.Load()
	if s == nil {
		return dir == ""
	}
	return !p.isCopy(s) && isSameDirectory(s.Dir, dir)
}

// switchTo is called by the committer's leader.
func (p *protection) switchTo(dir string) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	e, old, oldTip := p.engine, p.settings.Load(), p.tip
	if err := e.committer.refusal(); err != nil || p.isKeptIn(dir) {
		return err
	}
	// A log that cannot be written is a good reason to switch, and no obstacle.
	_ = p.closeWriter()
	leavesWhole := old != nil && !p.isCopy(old) && p.complete(old) == nil

	base := e.current.Load()
	var batch tablespace.Batch
	s, tip, err := p.prepareSwitch(base, old, dir, &batch)
	if err != nil {
		return err
	}
	if _, err := p.outbox.load(base.snapshot); err != nil {
		return err
	}
	p.outbox.clear(&batch)
	if err := e.apply(&batch, nil, base.catalog, base.schema, base.future.end()); err != nil {
		return err
	}
	p.swept.Store(false)
	p.settings.Store(s)
	p.tip, p.moved, p.stamped = tip, false, false
	p.writeNote(s)
	if leavesWhole {
		_ = old.log(e.key).End(oldTip, describeEnd(dir)) // it only tells readers more
	}
	if s == nil {
		return nil
	}
	_, err = p.completeQuietly(s)
	return err
}

func describeEnd(newDir string) string {
	if newDir == "" {
		return "was turned off"
	}
	return "was moved to " + newDir
}

// prepareSwitch returns the new state of the log, which it also puts into a batch.
func (p *protection) prepareSwitch(base *state, old *logSettings, dir string, batch *tablespace.Batch) (*logSettings, plog.Mark, error) {
	if dir == "" {
		highest, err := highestPosition(base.snapshot)
		putEarlierPosition(batch, highest)
		batch.Delete(logSettingsKey)
		batch.Delete(logTipKey)
		if !p.engine.isLeased() {
			batch.Put(stampKey, []byte(rand.Text()))
		}
		return nil, plog.Mark{}, err
	}
	s, tip, err := p.settingsFor(base, old, dir)
	if err != nil {
		return nil, tip, failure(InvalidCommand, "cannot keep the protection log in %s: %w", dir, err)
	}
	s.putInto(batch)
	putTip(batch, tip)
	batch.Delete(stampKey)
	return s, tip, nil
}

// settingsFor prepares a directory, in which the present log goes on or a new one begins.
func (p *protection) settingsFor(base *state, old *logSettings, dir string) (*logSettings, plog.Mark, error) {
	switch {
	case p.home == "":
		return nil, p.tip, errors.New("a store in memory cannot have one")
	case wholefile.IsStore(dir) || wholefile.CheckDirectory(dir) != nil:
		return nil, p.tip, errors.New("that is in a store's directory, and the log must outlive the store; name a directory elsewhere")
	}
	used, err := plog.MakeDirectory(dir)
	if err != nil {
		return nil, p.tip, err
	}
	s := &logSettings{ID: rand.Text(), Dir: dir, Home: p.home}
	if old != nil && (!p.isCopy(old) || used && isCopyOfDirectory(dir, old.Dir)) {
		s.ID, s.Origin, s.Start = old.ID, old.Origin, old.Start
		if _, err := p.completeQuietly(s); err != nil {
			return nil, p.tip, fmt.Errorf("%w; name a new or empty directory", err)
		}
		return s, p.tip, nil
	}
	if used {
		return nil, p.tip, errors.New("it has the log of another store, or of an earlier period of logging; name a new or empty directory")
	}
	if s.Start, err = startOfNextLog(base.snapshot); err != nil {
		return nil, p.tip, err
	}
	if old == nil {
		s.Origin, err = stampOf(base)
	}
	return s, plog.Mark{Position: s.Start, Micros: time.Now().UnixMicro()}, err
}

// isCopyOfDirectory tells a log that was copied along with its store from the
// original's own, under whatever name.
func isCopyOfDirectory(dir, original string) bool {
	_, err := os.Stat(original)
	return err == nil && !isSameDirectory(dir, original)
}

// noteFile, in a store's directory, says where its log is. It is for those who
// cannot open the store, because another process is writing it.
const noteFile = "INVERTA-LOG"

// writeNote takes nil for no log. It does without the note if that cannot be written.
func (p *protection) writeNote(s *logSettings) {
	if p.engine.place.directory == nil {
		return
	}
	path := filepath.Join(p.home, noteFile)
	if s == nil {
		_ = os.Remove(path)
		return
	}
	if known := readNote(p.home); known == nil || *known != *s {
		text, _ := json.Marshal(s) // strings cannot fail
		_ = os.WriteFile(path, append(text, '\n'), 0o600)
	}
}

// readNote returns nil if there is none.
func readNote(store string) *logSettings {
	text, _ := os.ReadFile(filepath.Join(store, noteFile)) // decoding covers it
	s := new(logSettings)
	if json.Unmarshal(text, s) != nil {
		return nil
	}
	return s
}
