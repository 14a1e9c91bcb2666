package nucleus

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"log/slog"
	"net/url"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"

	"github.com/invertadb/inverta/internal/nucleus/plog"
	"github.com/invertadb/inverta/internal/wholefile"
	"github.com/invertadb/inverta/tablespace"
)

// What a store holds about its protection log. No backup has these keys, so a
// restored store starts without a log.
var (
	logSettingsKey = []byte("Ls") // logSettings as JSON
	logTipKey      = []byte("Lt") // the position(8) and time(8) of a commit; see readTip
	outboxPrefix   = []byte("Lo") // and a slot(4): the log entries of some recent commits
	// stampKey serves while there is no log. See [protection.stamp].
	stampKey = []byte("Lm")
)

// logSettings say which log a store keeps. They never change once in use.
type logSettings struct {
	ID     string `json:"id"`
	Dir    string `json:"directory"`
	Home   string `json:"home"`             // see homeOf
	Origin string `json:"origin,omitempty"` // the store's stamp when the log began
	Start  uint64 `json:"start,omitempty"`  // and its position then
}

// protection keeps the protection log of an engine; package plog has the rules.
type protection struct {
	engine   *engine
	settings atomic.Pointer[logSettings] // nil without a log; only the committer's leader changes it
	home     string                      // empty for a store in memory
	swept    atomic.Bool                 // what earlier processes left pending is gone

	mu      sync.Mutex // held throughout a commit
	tip     plog.Mark
	writer  *plog.Writer // nil until it is needed, and after it has failed
	outbox  outbox
	defined map[uint64]*File // the definitions that the open file has
	moved   bool             // the stored settings have another home
	inDoubt bool             // a commit has failed that the store may have
	stamped bool             // no backup has seen the stored stamp
	buffer  []byte
}

// readLogState returns nil settings if the store keeps no log.
func readLogState(snapshot tablespace.Snapshot) (*logSettings, plog.Mark, error) {
	text, err := get(snapshot, logSettingsKey)
	if err != nil || text == nil {
		return nil, plog.Mark{}, err
	}
	tip, err := readTip(snapshot)
	if err != nil {
		return nil, plog.Mark{}, err
	}
	s := new(logSettings)
	if json.Unmarshal(text, s) != nil || tip.Position == 0 {
		return nil, plog.Mark{}, damage("the state of the protection log cannot be read")
	}
	return s, tip, nil
}

// readTip returns the store's last commit, or zero if it keeps no log. After an
// error it returns the latest that it has found.
//
// Invariant: that commit is in the outbox, or else under logTipKey, which is written
// whenever the outbox is emptied. So there is no key that every commit rewrites,
// which would be a hot spot for a database that shards.
func readTip(snapshot tablespace.Snapshot) (tip plog.Mark, _ error) {
	value, err := get(snapshot, logTipKey)
	if err != nil || len(value) != 16 {
		return tip, err
	}
	tip = plog.Mark{Position: binary.BigEndian.Uint64(value), Micros: int64(binary.BigEndian.Uint64(value[8:]))}
	err = eachKey(snapshot, tablespace.PrefixRange(outboxPrefix), func(_, entries []byte) error {
		end, err := plog.EndOf(entries)
		if err != nil {
			return damage("%v", err)
		}
		if end.Position > tip.Position {
			tip = end
		}
		return nil
	})
	return tip, err
}

func putTip(batch *tablespace.Batch, tip plog.Mark) {
	value := binary.BigEndian.AppendUint64(make([]byte, 0, 16), tip.Position)
	batch.Put(logTipKey, binary.BigEndian.AppendUint64(value, uint64(tip.Micros)))
}

func (s *logSettings) putInto(batch *tablespace.Batch) {
	text, _ := json.Marshal(s) // strings cannot fail
	batch.Put(logSettingsKey, text)
}

func (s *logSettings) log(key []byte) plog.Log {
	return plog.Log{Dir: s.Dir, ID: s.ID, Key: key, Encrypted: len(key) > 0, Store: s.Home, Origin: s.Origin, Start: s.Start}
}

func (p *protection) load(snapshot tablespace.Snapshot) error {
	s, tip, err := readLogState(snapshot)
	p.settings.Store(s)
	p.tip = tip
	return err
}

// homeOf tells a store from its copies: by its directory, or by the name of its
// database, which a standby may reach through another host.
func homeOf(location string) string {
	if !tablespace.IsURL(location) {
		return wholefile.Resolve(location)
	}
	if u, err := url.Parse(location); err == nil {
		return "postgres:" + u.Path
	}
	return "postgres:"
}

// settleIn tells a store that has just been opened where it is. Even one that is
// only read then completes its log, so that the two agree after a crash.
func (p *protection) settleIn(location string) {
	p.home = homeOf(location)
	s := p.settings.Load()
	if s == nil {
		return
	}
	if s.Home != p.home && !tablespace.IsURL(location) && !isAnotherStore(s.Home, p.home) {
		here := *s
		here.Home, p.moved = p.home, true
		s = &here
		p.settings.Store(s)
	}
	if l := s.log(p.engine.key); !p.isCopy(s) && !l.IsComplete(p.tip) {
		if _, unreadable := l.Latest(); unreadable == nil {
			_ = p.complete(s) // the first commit tries again, and says what is wrong
		}
	}
}

func isAnotherStore(dir, than string) bool {
	return wholefile.IsStore(dir) && !isSameDirectory(dir, than)
}

func isSameDirectory(a, b string) bool {
	first, _ := os.Stat(a) // without either, SameFile is false
	second, _ := os.Stat(b)
	return a == b || os.SameFile(first, second)
}

// isCopy reports whether the log is that of another store, from which this one was copied.
func (p *protection) isCopy(s *logSettings) bool { return s.Home != p.home }

// complete adds to the log what it lacks of the outbox.
func (p *protection) complete(s *logSettings) error {
	whole, err := p.completeQuietly(s)
	if err == nil && !whole {
		slog.Warn("the protection log lacks some earlier commits, or they are damaged; it goes on, but take a new backup",
			"directory", s.Dir, "position", p.tip.Position)
	}
	return err
}

func (p *protection) completeQuietly(s *logSettings) (whole bool, err error) {
	current := p.engine.acquire()
	defer current.release()
	entries, err := p.outbox.load(current.snapshot)
	if err != nil {
		return false, err
	}
	l := s.log(p.engine.key)
	if l.IsComplete(p.tip) {
		return true, nil
	}
	if err := errors.Join(p.engine.confirm(), p.syncStore()); err != nil {
		return false, err
	}
	return l.Complete(p.tip, entries)
}

// syncStore makes durable what a killed process wrote to the store and had no time
// to sync. Otherwise the log could show a commit that a power loss then takes.
func (p *protection) syncStore() error {
	if p.engine.place.directory == nil {
		return nil
	}
	path := filepath.Join(p.home, "JOURNAL")
	if journal, err := os.Open(path); err == nil {
		_ = wholefile.Sync(journal) // not every system syncs a file that is only read
		_ = journal.Close()
	}
	return wholefile.SyncNames(path)
}

// attach makes sure that there is a writer, which has room. The caller holds mu.
func (p *protection) attach(s *logSettings) error {
	if p.isCopy(s) {
		const format = "the store is a copy of that in %s, and must not write to its protection log; " +
			"give the copy a log of its own with --protection-log, or use 'inverta protection-log --off'"
		return failure(StorageFailure, format, s.Home)
	}
	if p.writer != nil && p.writer.Check() == nil && !p.writer.Full() {
		return nil
	}
	_ = p.closeWriter() // completing the log makes up for a failure
	if err := p.openWriter(s); err != nil {
		return logRefusal(err)
	}
	return nil
}

func logRefusal(err error) error {
	const format = "nothing is committed while the protection log cannot be written: %w; " +
		"mend that, name another directory with --protection-log, or use 'inverta protection-log --off'"
	return failure(StorageFailure, format, err)
}

func (p *protection) openWriter(s *logSettings) (err error) {
	l := s.log(p.engine.key)
	if err := p.complete(s); err != nil {
		return err
	}
	if !p.swept.Load() {
		if p.engine.isLeased() { // the writer before may still be running
			if err := errors.Join(p.engine.confirm(), l.Reopen(p.tip)); err != nil {
				return err
			}
		}
		l.Sweep()
		p.writeNote(s)
		p.swept.Store(true)
	}
	p.defined = make(map[uint64]*File)
	p.writer, err = l.NewWriter(p.tip)
	return err
}

func (p *protection) closeWriter() error {
	w := p.writer
	if w == nil {
		return nil
	}
	p.writer = nil
	err := p.engine.confirm()
	if err == nil && p.inDoubt {
		// Its entry counts on the definitions in this file, which must thus stay open.
		err = errors.New("a commit has failed that the store may have")
	}
	if err != nil {
		w.Abandon()
		return err
	}
	return w.Close()
}

// close leaves the log complete, and the outbox empty. If it cannot, the next
// opening does the former.
func (p *protection) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.writer == nil || p.closeWriter() != nil || p.outbox.slots == 0 {
		return
	}
	var batch tablespace.Batch
	putTip(&batch, p.tip)
	p.outbox.clear(&batch)
	_ = p.engine.store.Apply(&batch) // entries that stay do no harm
}
