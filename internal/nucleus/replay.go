package nucleus

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/invertadb/inverta/internal/nucleus/backupfile"
	"github.com/invertadb/inverta/internal/nucleus/plog"
)

// Replay says which protection log to put on top of a backup, and how much of it.
type Replay struct {
	Dir string
	Key []byte
	// Only commits that end no later than these are replayed. Zero is no limit.
	UntilPosition uint64
	UntilTime     time.Time
}

// Replayed says what a restore with a log has made. Its files and records are
// those after the replay.
type Replayed struct {
	BackupSummary
	Commits  int
	Reached  plog.Mark // the last commit that the store has
	Warnings []string
}

// RestoreWithLog is [Nucleus.Restore] for the state that a backup and the later commits
// in its store's protection log make. If the log is that of n itself, the restore
// turns it off, since it is no longer the history of n.
//
// The commits are not made one by one. Their outcome is collected first, and merged
// into the backup as that is read. So each file is built once, in one transaction.
func (n *Nucleus) RestoreWithLog(ctx context.Context, r io.Reader, replace bool, replay Replay) (Replayed, error) {
	p := &replayer{ctx: ctx, nucleus: n, Replay: replay}
	defer p.close()
	summary, err := n.restore(ctx, r, replace, func(job *restorer) itemSink {
		p.job = job
		return p
	})
	p.result.BackupSummary = summary
	return p.result, err
}

// replayer stands between a backup and its restorer.
type replayer struct {
	Replay
	ctx     context.Context
	nucleus *Nucleus
	job     *restorer
	result  Replayed

	logID   string
	outcome *outcome   // nil until the log has been read
	file    *fileMerge // nil unless a file of the backup is passing
}

func (p *replayer) close() {
	p.file.close()
	p.outcome.close()
}

func (p *replayer) warn(format string, args ...any) {
	p.result.Warnings = append(p.result.Warnings, fmt.Sprintf(format, args...))
}

func (p *replayer) take(item backupfile.Item) error {
	if item.Kind == itemStart || item.Kind == itemPlace {
		return p.job.take(item)
	}
	if err := p.readLog(); err != nil {
		return err
	}
	switch {
	case item.Kind == itemFile:
		return p.startFile(item)
	case p.file != nil && item.Kind == itemRecord:
		return storageFailure(p.file.takeRecord(item))
	case p.file != nil && item.Kind == itemEntry:
		return storageFailure(p.file.takeEntry(item))
	}
	return p.job.take(item)
}

func (p *replayer) startFile(item backupfile.Item) error {
	if err := p.finishFile(); err != nil {
		return err
	}
	var file struct{ ID uint64 }
	if err := json.Unmarshal(item.Data, &file); err != nil {
		return badBackup("a definition in the backup: %w", err)
	}
	var err error
	p.file, err = p.outcome.merge(file.ID, item, p.emit)
	return storageFailure(err)
}

func (p *replayer) emit(item backupfile.Item) error {
	if err := p.ctx.Err(); err != nil {
		return err
	}
	return p.job.take(item)
}

func (p *replayer) finishFile() error {
	file := p.file
	if file == nil {
		return nil
	}
	p.file = nil
	defer file.close()
	return storageFailure(file.finish())
}

func (p *replayer) finish() error {
	if err := p.readLog(); err != nil {
		return err
	}
	if err := p.finishFile(); err != nil {
		return err
	}
	if err := p.outcome.emitRest(p.emit); err != nil {
		return storageFailure(err)
	}
	if err := p.job.finish(); err != nil {
		return err
	}
	e := p.nucleus.engine
	e.lastFileID.Store(max(e.lastFileID.Load(), p.outcome.lastFileID)) // nobody else defines a file meanwhile
	if own := e.log.settings.Load(); own == nil || own.ID != p.logID {
		return nil
	}
	p.warn("the store starts a new history, so its protection log is now off")
	return p.nucleus.SetLog("")
}

// readLog collects the outcome of the log, once.
func (p *replayer) readLog() (err error) {
	if p.outcome != nil {
		return nil
	}
	l := plog.Log{Dir: p.Dir, Key: p.Key}
	word := consultStore(l)
	l, from, err := p.job.summary.place.within(l)
	if err != nil {
		return logFailure(err)
	}
	if err := p.checkLimits(from); err != nil {
		return err
	}
	if p.outcome, err = newOutcome(); err != nil {
		return storageFailure(err)
	}
	r := plog.NewReader(l, from)
	defer r.Close()
	p.logID, p.result.Reached = l.ID, from
	if err := p.readCommits(r, word); err != nil {
		return p.explain(err)
	}
	if p.result.Commits == 0 && from.Micros == 0 {
		p.result.Reached = r.Header().After
	}
	return storageFailure(p.outcome.seal())
}

func (p *replayer) checkLimits(from plog.Mark) error {
	// The store stayed as it was from its last commit until the backup.
	earliest := time.UnixMicro(cmp.Or(from.Micros, p.job.summary.place.Taken)).UTC()
	const format = "the moment to restore to, %v, is before the backup, which has all commits up to position %d (%s); use an earlier backup"
	switch at := earliest.Format(plog.TimeLayout); {
	case p.UntilPosition != 0 && p.UntilPosition < from.Position:
		return failure(InvalidCommand, format, fmt.Sprint("position ", p.UntilPosition), from.Position, at)
	case !p.UntilTime.IsZero() && p.UntilTime.Before(earliest):
		return failure(InvalidCommand, format, p.UntilTime.UTC().Format(plog.TimeLayout), from.Position, at)
	}
	return nil
}

// explain says how far a restore could get.
func (p *replayer) explain(err error) error {
	if p.result.Commits > 0 && (errors.Is(err, plog.ErrDamaged) || errors.Is(err, plog.ErrGap) || errors.Is(err, plog.ErrForeign)) {
		reached := p.result.Reached
		err = fmt.Errorf("%w; the log is sound up to %v, and --until %d restores that much", err, reached, reached.Position)
	}
	return logFailure(err)
}

// exceeds reports whether a commit that ends at a mark is beyond the limits.
func (p *replayer) exceeds(m plog.Mark) bool {
	return p.UntilPosition != 0 && m.Position > p.UntilPosition || !p.UntilTime.IsZero() && m.Time().After(p.UntilTime)
}

func (p *replayer) readCommits(r *plog.Reader, word storeWord) error {
	for p.ctx.Err() == nil {
		c, err := r.Next()
		if errors.Is(err, io.EOF) {
			if !p.trustsDoubtful(r, word) {
				return p.checkEnd(r, word)
			}
			r.AcceptDoubtful()
			continue
		}
		if err != nil || p.exceeds(c.Mark) {
			return err
		}
		if err := p.outcome.add(p.ctx, r, c); err != nil {
			return err
		}
		p.result.Commits++
		p.result.Reached = c.Mark
		// What lies beyond the limit is not read, so damage there does not count.
		if p.exceeds(plog.Mark{Position: c.Position + 1, Micros: c.Micros + 1}) {
			return nil
		}
	}
	return p.ctx.Err()
}

// trustsDoubtful reports whether the log ends with unconfirmed commits that are to be
// replayed. Nobody was told that they had failed or succeeded, so without word from
// the store either is right. Most likely it has them, since they went to it next.
//
// A store that has gone on may have given their positions to other commits.
func (p *replayer) trustsDoubtful(r *plog.Reader, word storeWord) bool {
	end, found := r.Doubtful()
	if !found || word.busyIn != "" {
		return false
	}
	if word.tip.Position != 0 {
		return word.tip == end
	}
	if !p.exceeds(end) {
		const format = "the log ends with a commit that was under way, and that nobody was told had succeeded; it is restored, and --until %d leaves it out"
		p.warn(format, r.Reached().Position)
	}
	return true
}

// checkEnd fails if the log ends short of the limit, and warns if it may end short of its store.
func (p *replayer) checkEnd(r *plog.Reader, word storeWord) error {
	at := r.Reached().Position
	isBehind := word.tip.Position > at
	switch {
	case p.UntilPosition == at:
	case p.UntilPosition > at:
		return failure(InvalidCommand, "the protection log in %s ends at position %d, and so does not reach position %d", p.Dir, at, p.UntilPosition)
	case isBehind && !p.UntilTime.IsZero() && !p.exceeds(word.tip):
		return fmt.Errorf("%w: positions %d to %d are missing at the end of %s, and its store had them by that time", plog.ErrGap, at+1, word.tip.Position, p.Dir)
	case isBehind && r.Header().Ended == "":
		p.warn("the log in %s ends at position %d, and its store has reached %d", p.Dir, at, word.tip.Position)
	case r.Shortfall() != "":
		p.warn("%s", r.Shortfall())
	case word.busyIn != "" && !isSameDirectory(word.busyIn, p.Dir):
		p.warn("the log in %s ends at position %d, and its store is writing to %s, so there may have been later commits", p.Dir, at, word.busyIn)
	}
	return nil
}
