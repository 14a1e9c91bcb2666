package nucleus

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// The memory of bulk work, in bytes.
const (
	listMemory      = 128 << 20 // for all lists of a file
	stragglerMemory = 32 << 20
	rangeMemory     = 32 << 20 // for the records that wait to become a segment
	parcelSize      = 256 << 10
	stageSize       = 1 << 20
)

// construction fills the new generations of a layout in bounded memory. They
// are marked as pending first, so a crash leaves nothing behind, and nothing
// refers to them until the transaction commits.
//
// The caller's goroutine writes the records, and others extract the entries of the
// same records meanwhile.
type construction struct {
	tx     *Tx
	layout *layout
	top    isn.ISN // an ISN to count as used, beyond those added

	// onDuplicate is called by one goroutine at a time.
	onDuplicate func(*descriptors.DuplicateError) error
	duplicates  sync.Mutex

	stager   *recordStager // nil if the records stay where they are
	builders map[*fdt.Field]*descriptors.Builder
	fed      []descriptors.List // those whose entries come from the records

	parcel  *parcel
	queues  []chan *parcel
	workers sync.WaitGroup
	failed  atomic.Pointer[error]
}

// parcel is some records, shared by all workers.
type parcel struct {
	memory  []byte
	isns    []isn.ISN
	records []fdt.Compressed
}

func isNewTo(old *layout) func(tablespace.Generation) bool {
	existing := old.generations()
	return func(g tablespace.Generation) bool { return !slices.Contains(existing, g) }
}

// construct starts on the generations that l has and old, which may be nil, has not.
func (tx *Tx) construct(l, old *layout) (*construction, error) {
	isNew := isNewTo(old)
	marked := slices.DeleteFunc(l.generations(), func(g tablespace.Generation) bool { return !isNew(g) })
	if err := tx.engine.commit(&request{changes: noChanges, marked: marked}); err != nil {
		return nil, err
	}
	tx.staged = append(tx.staged, marked...)

	c := &construction{tx: tx, layout: l, builders: make(map[*fdt.Field]*descriptors.Builder)}
	if isNew(l.Records) {
		c.stager = &recordStager{store: tx.engine.store, layout: l}
	}
	options := descriptors.BuildOptions{
		Memory: min(max(listMemory/len(marked), 1<<20), descriptors.DefaultBuildMemory),
		OnDuplicate: func(e *descriptors.DuplicateError) error {
			c.duplicates.Lock()
			defer c.duplicates.Unlock()
			return c.onDuplicate(e)
		},
	}
	for _, list := range l.lists {
		if isNew(list.Generation) {
			c.builders[list.Descriptor.Field()] = descriptors.NewBuilder(list, options)
			c.fed = append(c.fed, list)
		}
	}
	return c, nil
}

// add copies in a record whose ISN has not been added before.
func (c *construction) add(id isn.ISN, record fdt.Compressed) error {
	if c.parcel != nil && len(c.parcel.memory)+len(record) > parcelSize {
		if err := c.send(); err != nil {
			return err
		}
	}
	if c.parcel == nil {
		c.parcel = &parcel{memory: make([]byte, 0, max(parcelSize, len(record)))}
	}
	p := c.parcel
	p.memory = append(p.memory, record...)
	record = p.memory[len(p.memory)-len(record) : len(p.memory) : len(p.memory)]
	p.isns, p.records = append(p.isns, id), append(p.records, record)
	if c.stager == nil {
		return nil
	}
	return fileFailure(c.layout.File, c.stager.add(records.Change{ISN: id, Exists: true, New: record}))
}

// rewind prepares for records that ascend again from the lowest ISN.
func (c *construction) rewind() error {
	return fileFailure(c.layout.File, c.stager.rewind())
}

func (c *construction) send() error {
	if c.queues == nil {
		c.startWorkers()
	}
	for _, queue := range c.queues {
		queue <- c.parcel
	}
	c.parcel = nil
	return c.err()
}

func (c *construction) startWorkers() {
	const parcelsAhead = 4
	workers := min(runtime.GOMAXPROCS(0), len(c.fed))
	for w := range workers {
		queue := make(chan *parcel, parcelsAhead)
		c.queues = append(c.queues, queue)
		c.workers.Go(func() {
			for p := range queue {
				for i := w; i < len(c.fed) && c.err() == nil; i += workers {
					c.fail(c.extract(c.fed[i].Descriptor, p))
				}
			}
		})
	}
}

func (c *construction) extract(d *descriptors.Descriptor, p *parcel) (err error) {
	defer guard.Catch(&err)
	builder := c.builders[d.Field()]
	for i, record := range p.records {
		if err := builder.AddRecord(p.isns[i], record); err != nil {
			return entryFailure(c.layout.File, p.isns[i], d, err)
		}
	}
	return nil
}

func (c *construction) stopWorkers() {
	for _, queue := range c.queues {
		close(queue)
	}
	c.queues = nil
	c.workers.Wait()
}

func (c *construction) fail(err error) {
	if err != nil {
		c.failed.CompareAndSwap(nil, &err)
	}
}

func (c *construction) err() error {
	if err := c.failed.Load(); err != nil {
		return fileFailure(c.layout.File, *err)
	}
	return nil
}

// finish writes the lists, and lets the transaction's next view see it all.
func (c *construction) finish(ctx context.Context) error {
	if c.parcel != nil {
		c.fail(c.send())
	}
	if c.stager != nil {
		c.fail(c.stager.finish(ctx, c.top))
	}
	c.stopWorkers()
	turns := make(chan struct{}, runtime.GOMAXPROCS(0))
	for _, builder := range c.builders {
		turns <- struct{}{}
		c.workers.Go(func() {
			if c.err() == nil {
				c.fail(guard.Run(func() error { return builder.Finish(ctx, c.tx.engine.store) }))
			}
			<-turns
		})
	}
	c.workers.Wait()
	if err := c.err(); err != nil {
		return err
	}
	return c.tx.engine.commit(&request{changes: noChanges})
}

func (c *construction) close() {
	c.stopWorkers()
	for _, builder := range c.builders {
		_ = builder.Close() // it only removes a temporary file
	}
	if c.stager != nil {
		c.stager.release()
	}
}
