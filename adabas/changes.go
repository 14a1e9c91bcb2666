package adabas

import (
	"context"
	"errors"
	"iter"
	"time"

	"github.com/invertadb/inverta/internal/nucleus"
)

// SetProtectionLog makes the store log every commit in a directory from now on,
// also after it is closed and whoever opens it. If the store has a log, that goes
// on in the new directory. An empty name turns the log off.
func (s *Store) SetProtectionLog(dir string) (err error) {
	defer nucleus.CatchPanic(&err)
	return s.nucleus().SetLog(dir)
}

// ProtectionLog returns the directory of the store's protection log, or "" if it
// keeps none, and the position that the log has reached.
func (s *Store) ProtectionLog() (dir string, position uint64, err error) {
	defer nucleus.CatchPanic(&err)
	status, err := s.nucleus().LogStatus()
	return status.Dir, status.Tip.Position, err
}

// Change is what a commit did to one record.
type Change struct {
	// Position rises with each change. To go on after it, give it as Since.
	Position uint64
	// Commit is the position of the last change of the same commit.
	Commit uint64
	Time   time.Time // of the commit

	Database int
	File     int
	FileName string
	ISN      ISN
	// Before is nil for an insert, and After for a delete. Each has the fields that
	// the file had at the time, and belongs to no Store.
	Before, After *Record
}

// ChangeOptions say which changes to read. The zero value is all that the log has now.
type ChangeOptions struct {
	Since  uint64 // only the changes after this position
	Follow bool   // wait for further commits until the context ends
	Key    []byte // for [ReadChanges], that of an encrypted store
}

// Changes yields the changes in the store's protection log, in the order of their
// commits. It ends after an error.
func (s *Store) Changes(ctx context.Context, options ChangeOptions) iter.Seq2[Change, error] {
	return changesOf(options, func(feed nucleus.FeedOptions, visit func(nucleus.Change) error) error {
		status, err := s.nucleus().LogStatus()
		if err != nil {
			return err
		}
		log, err := status.Own()
		if err != nil {
			return err
		}
		return nucleus.ReadChanges(ctx, log, feed, visit)
	})
}

// ReadChanges is [Store.Changes] for the protection log in a directory. It needs no
// store, and works while another process writes that.
func ReadChanges(ctx context.Context, dir string, options ChangeOptions) iter.Seq2[Change, error] {
	return changesOf(options, func(feed nucleus.FeedOptions, visit func(nucleus.Change) error) error {
		return nucleus.ReadChanges(ctx, nucleus.LogInDirectory(dir, options.Key), feed, visit)
	})
}

var errLoopEnded = errors.New("the loop over the changes has ended")

func changesOf(options ChangeOptions, read func(nucleus.FeedOptions, func(nucleus.Change) error) error) iter.Seq2[Change, error] {
	return func(yield func(Change, error) bool) {
		versions := make(pastVersions)
		err := read(nucleus.FeedOptions{Since: options.Since, Follow: options.Follow}, func(c nucleus.Change) error {
			file := c.File()
			change := Change{
				Position: c.Position, Commit: c.Commit.Position, Time: c.Commit.Time(),
				Database: file.Database, File: file.Number, FileName: file.Name, ISN: c.ISN,
				Before: versions.record(c.ISN, c.Before), After: versions.record(c.ISN, c.After),
			}
			if !yield(change, nil) {
				return errLoopEnded
			}
			return nil
		})
		if err != nil && !errors.Is(err, errLoopEnded) {
			yield(Change{}, err)
		}
	}
}

// pastVersions has the definitions that were last seen in a log.
type pastVersions map[*nucleus.File]*version

func (p pastVersions) record(id ISN, of nucleus.Version) *Record {
	if of.File == nil {
		return nil
	}
	if p[of.File] == nil {
		const most = 1024
		if len(p) == most {
			clear(p)
		}
		var none *Store
		p[of.File] = none.handle(of.File).seen.Load()
	}
	return &Record{version: p[of.File], isn: id, stored: of.Record}
}
