package browse

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/profile"
	"github.com/invertadb/inverta/isn"
)

// ErrPending is the answer about a file that is still being read. Ask again later.
var ErrPending = errors.New("the file is still being read")

// Sizes is the space that a file takes before the store compresses it.
type Sizes struct {
	RecordBytes int64 `json:"recordBytes"`
	ListBytes   int64 `json:"listBytes"`
}

// Sizes returns nil unless the user may read the whole file. It returns
// [ErrPending] once ctx ends.
func (v *Visit) Sizes(ctx context.Context, f *File) (*Sizes, error) {
	if !f.Whole {
		return nil, nil
	}
	measured, _, err := v.store.sizes.await(ctx, v.view, f.stored)
	if err != nil {
		return nil, err
	}
	sizes := &Sizes{RecordBytes: measured.RecordBytes + measured.LargeValueBytes}
	for _, list := range measured.Lists {
		sizes.ListBytes += list.Bytes
	}
	return sizes, nil
}

func measure(ctx context.Context, reader nucleus.Reader) (nucleus.Sizes, error) {
	return reader.Sizes(ctx)
}

// Profile returns that of the fields of which the user may read every value, and
// when it was taken. It returns [ErrPending] once ctx ends.
func (v *Visit) Profile(ctx context.Context, f *File) (*profile.File, time.Time, error) {
	whole, taken, err := v.store.profiles.await(ctx, v.view, f.stored)
	if err != nil {
		return nil, taken, err
	}
	fields := slices.DeleteFunc(slices.Clone(whole.Fields), func(p profile.Field) bool {
		if p.Has(fdt.PE) {
			return f.tableOf(p.Field) == nil
		}
		return f.columnOf(p.Field) == nil
	})
	return &profile.File{Records: whole.Records, Fields: fields}, taken, nil
}

func readProfile(ctx context.Context, reader nucleus.Reader) (*profile.File, error) {
	return profile.Read(ctx, reader, profile.Options{Commonest: 5})
}

// surveyor works out something that takes reading all of a file. It does so for
// one file at a time and apart from any request, and keeps the results.
type surveyor[T any] struct {
	store   *nucleus.Nucleus
	work    func(context.Context, nucleus.Reader) (T, error)
	ctx     context.Context
	stop    context.CancelFunc
	workers sync.WaitGroup
	turn    sync.Mutex

	mu      sync.Mutex
	surveys map[uint64]*survey[T] // by the ID of the file
}

// survey is the work on one state of a file.
type survey[T any] struct {
	file    *nucleus.File
	view    *nucleus.View // closed when done, and then only compared
	count   int
	top     isn.ISN
	started time.Time

	done   chan struct{}
	ended  time.Time // this and the rest are set once done is closed
	result T
	err    error
}

// surveyLife is how long a result may outlast commits that left the file its
// number of records. A busy store would otherwise be read again for each page.
const surveyLife = time.Minute

func newSurveyor[T any](store *nucleus.Nucleus, work func(context.Context, nucleus.Reader) (T, error)) *surveyor[T] {
	ctx, stop := context.WithCancel(context.Background())
	return &surveyor[T]{store: store, work: work, ctx: ctx, stop: stop, surveys: make(map[uint64]*survey[T])}
}

func (s *surveyor[T]) close() {
	s.stop()
	s.workers.Wait()
}

func (s *surveyor[T]) await(ctx context.Context, view *nucleus.View, file *nucleus.File) (result T, taken time.Time, _ error) {
	found, err := s.find(view, file)
	if err != nil {
		return result, taken, err
	}
	select {
	case <-found.done:
	case <-ctx.Done():
	}
	if !found.isDone() {
		return result, taken, ErrPending
	}
	return found.result, found.started, found.err
}

// find returns a survey that is good for a view, and starts it if there is none.
func (s *surveyor[T]) find(view *nucleus.View, file *nucleus.File) (*survey[T], error) {
	reader, err := view.Reader(file)
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if known := s.surveys[file.ID]; known != nil && known.serves(view, reader) {
		return known, nil
	}
	latest, err := s.store.View()
	if err != nil {
		return nil, err
	}
	if reader, err = latest.Reader(file); err != nil {
		latest.Close()
		return nil, err
	}
	started := &survey[T]{file: file, view: latest, count: reader.Count(), top: reader.TopISN(), started: time.Now(), done: make(chan struct{})}
	s.surveys[file.ID] = started
	s.workers.Go(func() {
		defer close(started.done)
		defer latest.Close()
		s.turn.Lock()
		defer s.turn.Unlock()
		started.err = guard.Run(func() (err error) {
			if err := s.ctx.Err(); err != nil {
				return err
			}
			started.result, err = s.work(s.ctx, reader)
			return err
		})
		started.ended = time.Now()
	})
	return started, nil
}

func (s *survey[T]) isDone() bool {
	select {
	case <-s.done:
		return true
	default:
		return false
	}
}

func (s *survey[T]) serves(view *nucleus.View, reader nucleus.Reader) bool {
	switch {
	case s.file.Table != reader.File().Table:
		return false
	case !s.isDone():
		return true
	case s.err == nil && s.view.SameCommit(view):
		return true
	case s.count == reader.Count() && s.top == reader.TopISN():
		return time.Since(s.ended) < surveyLife
	}
	// A file that takes long to read may have changed by the time that someone comes back for it.
	return time.Since(s.ended) < min(s.ended.Sub(s.started), surveyLife) && s.ended.Sub(s.started) > time.Second
}
