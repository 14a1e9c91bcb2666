package scan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Records gives a row for each record that Search selects and for which
// Condition is true: in the order of a descriptor if Order is set, and
// otherwise of the ISN. Columns that Condition does not read are decoded only
// for the records that pass it.
type Records struct {
	Table  *catalog.Table // a master table
	Alias  string
	Search Search // nil selects all
	// Few says that Search is expected to select a handful of records, which
	// are then looked up without making a set.
	Few        bool
	Order      *Order
	Descending bool // by ISN

	Columns   []Column  // of level 0: those that Condition or Result need
	Condition expr.Expr // may be nil
	Result    []*expr.Column
	// Sieves are tested first, on the stored form. Sieved is the condition that
	// they stand for together, which Condition does not repeat.
	Sieves []Restriction
	Sieved expr.Expr
	// JoinKeys are tested after the sieves.
	JoinKeys  []JoinKeys
	AutoIndex *AutoIndex // may be nil
	// Fields lists every field and group that this operator or a Walk above it reads.
	Fields []*fdt.Field
}

func (r *Records) Output() []*expr.Column { return r.Result }

// fetches reports whether records must be read. Otherwise the lists give the ISNs.
func (r *Records) fetches() bool { return len(r.Fields) > 0 }

func (r *Records) Describe() exec.Description {
	verb := "Read "
	switch {
	case !r.fetches() && !r.Few:
		verb = "List ISNs of "
	case r.Search == nil && r.Order == nil:
		verb = "Scan "
	}
	d := describeSearch(verb+tableName(r.Table, r.Alias), r.Search)
	switch {
	case r.Order != nil:
		d.Details = append(d.Details, "order: "+r.Order.String())
		d.Exprs = append(append(d.Exprs, r.Order.Values.exprs()...), r.Order.Enough...)
	case r.Descending:
		d.Details = append(d.Details, "order: ISN, descending")
	}
	d.Details = joinKeysDetail(filterDetail(d.Details, r.Sieved, r.Condition), r.JoinKeys)
	if r.AutoIndex != nil {
		d.Details = append(d.Details, "automatic index: "+r.AutoIndex.Column.Column.String())
	}
	d.Exprs = append(d.Exprs, r.Sieved, r.Condition)
	return d
}

func tableName(table *catalog.Table, alias string) string {
	if alias == "" || alias == table.Name {
		return table.Name
	}
	return fmt.Sprintf("%s AS %s", table.Name, alias)
}

// filterDetail adds a line for the conditions, in the order in which they are tested.
func filterDetail(details []string, conditions ...expr.Expr) []string {
	var conjuncts []expr.Expr
	for _, condition := range conditions {
		conjuncts = append(conjuncts, expr.Conjuncts(condition)...)
	}
	if len(conjuncts) == 0 {
		return details
	}
	return append(details, "filter: "+expr.Conjoin(conjuncts...).String())
}

func (r *Records) NewStream() exec.Stream { return r.newStream() }

func (r *Records) newStream() *recordStream {
	tested := expr.Columns(r.Condition)
	var early, late []Column
	for _, c := range r.Columns {
		if slices.Contains(tested, c.Column.ID) {
			early = append(early, c)
		} else {
			late = append(late, c)
		}
	}
	all := outputOf(slices.Concat(early, late))
	vectors := types.NewBatch(exec.Types(all)).Cols
	s := &recordStream{
		Records:    r,
		fields:     append([]*fdt.Field{}, r.Fields...), // to the nucleus, nil means all
		early:      newColumnReader(r.Table, early),
		late:       newColumnReader(r.Table, late),
		tested:     types.Batch{Cols: vectors[:len(early)]},
		lateValues: vectors[len(early):],
		out:        types.Batch{Cols: pickVectors(r.Result, exec.Layout(all), vectors)},
	}
	s.filters, s.keyFilters = make([]nucleus.Filter, len(r.Sieves)), r.newKeyFilters()
	if r.Condition != nil {
		s.condition = expr.Compile(r.Condition, exec.Layout(all[:len(early)]))
	}
	return s
}

// firstBatch is the size of a stream's first batch. Batches grow from there,
// so that EXISTS and LIMIT read little.
const firstBatch = 16

type recordStream struct {
	*Records
	searcher
	fields      []*fdt.Field
	early, late *columnReader
	condition   *expr.Evaluator
	tested, out types.Batch
	lateValues  []*types.Vector
	filters     []nucleus.Filter // of the sieves
	deferred    error            // see setSieves
	bound       nucleus.Filter   // unused while it has no field
	keyFilters  []keyFilter
	indexed     autoIndex
	batch       nucleus.Batch
	rows        rows
	size        int // of the next batch

	// The records come from the cursor if there is one, and otherwise from
	// listed, which is refilled from values if that is set, or else from runs.
	among  *isn.Set // nil for all
	cursor *nucleus.Cursor
	listed []isn.ISN
	buffer []isn.ISN
	values *orderedISNs
	runs   nucleus.Runs
	fetch  bool
	whole  *division // of which this stream reads a part
}

// division cuts the ISNs of a stream into equal ranges.
type division struct {
	reader      nucleus.Reader
	among       *isn.Set
	filters     []nucleus.Filter // that no one uses
	keys        []*exec.KeySet
	first, last isn.ISN
	parts       int
}

func (s *recordStream) Open(run *exec.Run) (err error) {
	s.size, s.fetch = firstBatch, s.fetches()
	if d := s.whole; d != nil {
		width := (uint64(d.last-d.first) + uint64(d.parts)) / uint64(d.parts)
		first := uint64(d.first) + uint64(run.Part)*width
		s.searcher, s.among, s.size = searcher{run, d.reader}, d.among, types.BatchSize
		copy(s.filters, d.filters)
		for i, keys := range d.keys {
			s.keyFilters[i].start(keys)
		}
		if first <= uint64(d.last) {
			s.scan(isn.ISN(first), isn.ISN(min(first+width-1, uint64(d.last))))
		}
		return nil
	}
	if err := s.open(run, s.Table); err != nil {
		return err
	}
	s.setSieves()
	if few, ok := s.Search.(lister); ok && s.Few && s.Order == nil {
		if s.buffer, ok, err = few.list(s.searcher, s.buffer[:0]); ok || err != nil {
			s.fetch = true // it also shows whether an ISN is in use
			s.setListed(s.buffer)
			return err
		}
	}
	if s.among, err = s.find(s.Search); err != nil {
		return err
	}
	if indexed, err := s.listIndexed(); indexed || err != nil {
		return err
	}
	if err := s.takeJoinKeys(); err != nil {
		return err
	}
	switch {
	case s.Order != nil:
		s.values, err = s.Order.open(s.searcher, s.among)
	case !s.fetch:
		s.among, err = s.orAll(s.among)
		s.runs = nucleus.RunsOf(s.among, s.Descending)
	default:
		s.scan(0, 0)
	}
	return err
}

// setSieves evaluates their values. One that fails to, such as a division by
// zero, may be guarded by another condition. So its sieve admits everything, and
// the error counts only once a record has passed all the rest.
func (s *recordStream) setSieves() {
	s.deferred = nil
	for i, r := range s.Sieves {
		if err := r.sieve(s.run.Env, &s.filters[i]); err != nil {
			r.setFilter(&s.filters[i], everything, true)
			s.deferred = cmp.Or(s.deferred, err)
		}
	}
}

func (s *recordStream) setListed(isns []isn.ISN) {
	s.listed = isns
	if s.Descending {
		slices.Reverse(isns)
	}
}

func (s *recordStream) scan(first, last isn.ISN) {
	s.cursor = s.reader.Scan(nucleus.Scan{First: first, Last: last, Among: s.among, Descending: s.Descending, Fields: s.fields})
}

func (s *recordStream) Close() {
	s.searcher, s.among, s.cursor, s.listed, s.values = searcher{}, nil, nil, nil, nil
	s.runs = nucleus.Runs{}
	s.batch.Reset(nil)
	clear(s.filters)
	for i := range s.keyFilters {
		s.keyFilters[i].start(nil)
	}
	s.bound.Field = nil
	if cap(s.buffer) > types.BatchSize {
		s.buffer = nil
	}
}

func (s *recordStream) Split() *exec.Parts {
	if s.cursor == nil || s.Descending || s.deferred != nil || !exec.Shareable(s.Condition) {
		return nil
	}
	d := &division{
		reader: s.reader, among: s.among, filters: slices.Clone(s.filters), keys: s.keySets(),
		first: 1, last: s.reader.TopISN(), parts: s.reader.EstimateCount() / exec.PartRows,
	}
	if s.among != nil && d.parts > 1 {
		// Records that lie apart cost several times as much as those in a row.
		d.first, d.last, d.parts = s.among.Min(), s.among.Max(), min(d.parts, 4*s.among.Len()/exec.PartRows)
	}
	if d.parts < 2 {
		return nil
	}
	s.indexed.visited += d.parts * exec.PartRows
	return &exec.Parts{Count: d.parts, NewStream: func() exec.Stream {
		part := s.newStream()
		part.whole = d
		return part
	}}
}

func (s *recordStream) records() *nucleus.Batch { return &s.batch }

func (s *recordStream) Next() (*types.Batch, error) {
	b := &s.batch
	for {
		if err := s.fill(); err != nil || len(b.Records) == 0 {
			return nil, err
		}
		s.indexed.visited += len(b.Records)
		if err := s.filter(); err != nil {
			return nil, err
		}
		s.out.Len = len(b.Records)
		if s.out.Len == 0 {
			continue
		}
		if s.deferred != nil {
			return nil, s.deferred
		}
		if s.values != nil {
			s.values.passed(s.out.Len)
		}
		s.rows.holders = b.Records
		if err := s.late.read(s.run.Env, s.lateValues, b, &s.rows); err != nil {
			return nil, err
		}
		return &s.out, nil
	}
}

// fill collects the records of the next batch. At the end there are none.
func (s *recordStream) fill() (err error) {
	b, size := &s.batch, s.size
	s.size = min(4*size, types.BatchSize)
	if err := s.run.Err(); err != nil {
		return err
	}
	if s.cursor != nil {
		return s.cursor.NextBatch(b, size)
	}
	b.Reset(s.Table.File)
	for len(b.Records) < size {
		if len(s.listed) == 0 && s.values != nil {
			s.listed, err = s.values.next()
		} else if len(s.listed) == 0 {
			s.listed = s.runs.Next()
		}
		if len(s.listed) == 0 {
			return err
		}
		taken := s.listed[:min(len(s.listed), size-len(b.Records))]
		s.listed = s.listed[len(taken):]
		if !s.fetch {
			for _, id := range taken {
				b.Add(id, nil)
			}
		} else if err := s.reader.Fetch(b, taken, s.fields); err != nil {
			return err
		}
	}
	return nil
}

// filter drops the records that do not pass the sieves and meet the condition.
func (s *recordStream) filter() error {
	b := &s.batch
	if s.bound.Field != nil {
		if err := b.Keep(&s.bound); err != nil {
			return err
		}
	}
	for i := range s.filters {
		if err := b.Keep(&s.filters[i]); err != nil {
			return err
		}
	}
	s.keepJoinable()
	if s.condition == nil || len(b.Records) == 0 {
		return nil
	}
	s.tested.Len, s.rows.holders = len(b.Records), b.Records
	if err := s.early.read(s.run.Env, s.tested.Cols, b, &s.rows); err != nil {
		return err
	}
	kept, err := s.condition.Filter(s.run.Env, &s.tested)
	if err != nil || len(kept) == len(b.Records) {
		return err
	}
	b.Records = gathered(b.Records, b.Records, kept)
	s.tested.Keep(kept)
	return nil
}
