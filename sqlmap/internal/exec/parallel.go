package exec

import (
	"context"
	"slices"
	"sync"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Parts go to workers by a fixed rule and results are put together in the order
// of the parts, so timing never shows in a result.

// split returns the parts of an open stream, or nil if it is best read as a whole.
func split(run *Run, s Stream) *Parts {
	if splitter, ok := s.(Splitter); ok && run.workers() > 1 {
		return splitter.Split()
	}
	return nil
}

// SplitThrough is Split for a stream that evaluates exprs on each batch of its
// input. The function over makes such a stream for a part of the input.
func SplitThrough(input Stream, over func(Stream) Stream, exprs ...expr.Expr) *Parts {
	splitter, ok := input.(Splitter)
	if !ok || !Shareable(exprs...) {
		return nil
	}
	return splitter.Split().through(over)
}

func (p *Parts) through(over func(Stream) Stream) *Parts {
	if p == nil {
		return nil
	}
	return &Parts{Count: p.Count, NewStream: func() Stream { return over(p.NewStream()) }}
}

// Shareable reports whether workers may evaluate the expressions.
func Shareable(exprs ...expr.Expr) bool {
	return !slices.ContainsFunc(exprs, func(e expr.Expr) bool {
		return e != nil && (expr.HasSubquery(e) || expr.IsVolatile(e))
	})
}

// SelfContained reports whether each worker may run a plan for itself.
func SelfContained(op Operator) bool {
	d := op.Describe()
	return !d.Serial && Shareable(d.Exprs...) && !slices.ContainsFunc(d.Inputs, func(input Operator) bool { return !SelfContained(input) })
}

// crew owns the goroutines of one parallel step.
type crew struct {
	done   sync.WaitGroup
	cancel context.CancelFunc
	errs   []error // by worker; each may be read once its worker has finished
}

// startCrew runs work in n goroutines, each with a Run of its own that starts no
// further ones. It calls finished, unless nil, when a worker's error is recorded.
func startCrew(run *Run, n int, work func(worker int, run *Run) error, finished func(worker int)) *crew {
	ctx, cancel := context.WithCancel(run.Env.Context)
	c := &crew{cancel: cancel, errs: make([]error, n)}
	for worker := range n {
		own := &Run{Env: run.Env.Fork(), View: run.View, limits: run.limits, used: run.used}
		own.Env.Context, own.Env.Host, own.limits.Workers = ctx, own, 1
		c.done.Go(func() {
			if finished != nil {
				defer finished(worker)
			}
			// Nobody else can recover on this goroutine, and one statement's
			// fault must not end the process.
			defer sqlerr.Catch(&c.errs[worker])
			defer own.End()
			c.errs[worker] = work(worker, own)
		})
	}
	return c
}

// stop cancels the workers and waits for them.
func (c *crew) stop() {
	c.cancel()
	c.done.Wait()
}

// wait lets the workers finish and returns the error of the first that failed.
func (c *crew) wait() error {
	c.done.Wait()
	c.cancel()
	for _, err := range c.errs {
		if err != nil {
			return err
		}
	}
	return nil
}

func (o *Gather) Output() []*expr.Column { return o.Input.Output() }

// Describe describes the input, since parallel reading is decided anew in each run.
func (o *Gather) Describe() Description { return o.Input.Describe() }

func (o *Gather) NewStream() Stream { return gathered(o.Input) }

func gathered(op Operator) Stream {
	s := op.NewStream()
	if _, ok := s.(Splitter); !ok {
		return s
	}
	return &gatherStream{input: s}
}

// gatherStream reads the parts of its input in parallel and gives their rows in
// order. Of n workers, each reads every nth part into a queue of its own.
type gatherStream struct {
	input  Stream
	parts  *Parts
	crew   *crew
	queues []chan *types.Batch // a nil batch ends a part
	spare  chan *types.Batch
	part   int
	last   *types.Batch
}

// queueLength lets a worker get about one part ahead.
const queueLength = PartRows/types.BatchSize + 2

func (s *gatherStream) Open(run *Run) error {
	if err := s.input.Open(run); err != nil {
		return err
	}
	s.start(run, split(run, s.input))
	return nil
}

// start begins reading parts of the open input or, if parts is nil, the input itself.
func (s *gatherStream) start(run *Run, parts *Parts) {
	if parts == nil {
		return
	}
	n := min(run.workers(), parts.Count)
	s.parts, s.part, s.last = parts, 0, nil
	s.spare = make(chan *types.Batch, n*(queueLength+2))
	s.queues = make([]chan *types.Batch, n)
	for i := range s.queues {
		s.queues[i] = make(chan *types.Batch, queueLength)
	}
	s.crew = startCrew(run, n, s.work, func(worker int) { close(s.queues[worker]) })
}

func (s *gatherStream) work(worker int, run *Run) error {
	send := func(b *types.Batch) error {
		select {
		case s.queues[worker] <- b:
			return nil
		case <-run.Env.Context.Done():
			return run.Err()
		}
	}
	stream := s.parts.NewStream()
	for run.Part = worker; run.Part < s.parts.Count; run.Part += len(s.queues) {
		if err := Each(run, stream, func(b *types.Batch) error { return send(s.copyOf(b)) }); err != nil {
			return err
		}
		if err := send(nil); err != nil {
			return err
		}
	}
	return nil
}

func (s *gatherStream) copyOf(b *types.Batch) *types.Batch {
	select {
	case spare := <-s.spare:
		spare.Reset()
		spare.AppendBatch(b)
		return spare
	default:
		return b.Clone()
	}
}

func (s *gatherStream) Next() (*types.Batch, error) {
	if s.crew == nil {
		return s.input.Next()
	}
	if s.last != nil {
		s.spare <- s.last // it has room for every batch that can exist
		s.last = nil
	}
	for ; s.part < s.parts.Count; s.part++ {
		worker := s.part % len(s.queues)
		b, open := <-s.queues[worker]
		if !open {
			return nil, s.crew.errs[worker]
		}
		if b != nil {
			s.last = b
			return b, nil
		}
	}
	return nil, nil
}

func (s *gatherStream) Close() {
	if s.crew != nil {
		s.crew.stop()
		*s = gatherStream{input: s.input}
	}
	s.input.Close()
}
