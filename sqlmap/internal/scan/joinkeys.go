package scan

import (
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// JoinKeys lets [Records] leave out the records for which a hash join above it
// has no match. How many keys the join has is known only when it runs. So it is
// decided then whether to search a list for them, or to test each record.
type JoinKeys struct {
	Source *exec.KeySource
	Column Column
	// Term, unless nil, can search for the keys. It has one part, without tests.
	Term *Term
	// SearchCost is how many records can be tested in the time that a key takes
	// to search for.
	SearchCost float64
}

// keyFilter tests the records of one stream against the keys of a join.
type keyFilter struct {
	keys   *exec.KeySet // nil while there is nothing to test
	reader *columnReader
	values []*types.Vector
	// text is the field, if the column shows it as a plain text, and digits is for its values.
	text         *fdt.Field
	digits       *types.Vector
	tester       exec.KeyTester
	tested, kept int
}

func (r *Records) newKeyFilters() []keyFilter {
	filters := make([]keyFilter, len(r.JoinKeys))
	for i, k := range r.JoinKeys {
		filters[i].reader = newColumnReader(r.Table, []Column{k.Column})
		filters[i].values = []*types.Vector{types.NewVector(k.Column.Column.Type())}
		source, t := k.Column.Source, k.Column.Column.Type()
		if t.Kind.IsText() && t.Collation == nil && source.Field != nil && (Restriction{Column: source}).CanSieve() {
			filters[i].text, filters[i].digits = source.Field, types.NewVector(types.BigIntType)
		}
	}
	return filters
}

func (f *keyFilter) start(keys *exec.KeySet) { f.keys, f.tested, f.kept = keys, 0, 0 }

// takeJoinKeys gets the keys of the joins, and narrows the records to read by
// the cheapest search for them, if that pays.
func (s *recordStream) takeJoinKeys() error {
	if len(s.JoinKeys) == 0 {
		return nil
	}
	best, least := -1, float64(s.reader.EstimateCount())
	if s.among != nil {
		least = float64(s.among.Len())
	}
	for i, k := range s.JoinKeys {
		keys := s.run.Keys(k.Source)
		s.keyFilters[i].start(keys)
		if keys != nil && k.Term != nil && float64(keys.Len())*k.SearchCost < least {
			best, least = i, float64(keys.Len())*k.SearchCost
		}
	}
	if best < 0 {
		return nil
	}
	found, err := s.searchKeys(*s.JoinKeys[best].Term, s.keyFilters[best].keys, s.among)
	if found == nil || err != nil {
		return err
	}
	s.among = found
	s.keyFilters[best].start(nil)
	return nil
}

// searchKeys returns at least those of some records that have one of the keys, or
// nil if the list cannot tell.
func (s searcher) searchKeys(term Term, keys *exec.KeySet, among *isn.Set) (*isn.Set, error) {
	part := term.Parts[0]
	constants, values := make([]expr.Constant, keys.Len()), make([]expr.Expr, keys.Len())
	for i := range values {
		constants[i] = expr.Constant{Value: keys.Value(i), DataType: part.Column.Type}
		values[i] = &constants[i]
	}
	part.Tests = []Test{{Op: expr.Eq, Values: values}}
	term.Parts = []Restriction{part}
	selection, complete, err := term.Keys(s.run.Env)
	if !complete || err != nil {
		return nil, err
	}
	return s.reader.SearchAmong(s.run.Env.Context, among, term.Descriptor.Field(), selection.Ranges, 0)
}

// keepJoinable drops the records that some join has no key for.
func (s *recordStream) keepJoinable() {
	// A filter that has kept nearly all of so many records is given up.
	const trial = 4 * types.BatchSize
	b := &s.batch
	for i := range s.keyFilters {
		f := &s.keyFilters[i]
		if f.keys == nil || len(b.Records) == 0 {
			continue
		}
		members, err := f.members(s.run.Env, b, &s.rows)
		if err != nil {
			continue // the value is read again, and the error raised, if its record meets the condition
		}
		f.tested += len(b.Records)
		f.kept += len(members)
		b.Records = gathered(b.Records, b.Records, members)
		if f.tested > trial && f.kept > f.tested-f.tested/8 {
			f.keys = nil
		}
	}
}

// members returns the positions of at least those records of a batch that have a key.
// Texts that are stored as numbers, as many IDs are, need not be spelt out for that.
func (f *keyFilter) members(env *expr.Env, b *nucleus.Batch, rows *rows) ([]int32, error) {
	if f.text != nil {
		f.digits.Resize(len(b.Records))
		if length := b.Digits(f.digits.Ints, f.text, b.Records); length > 0 {
			return f.tester.Members(f.keys.Digits(length), f.digits), nil
		}
	}
	rows.holders = b.Records
	if err := f.reader.read(env, f.values, b, rows); err != nil {
		return nil, err
	}
	return f.tester.Members(f.keys, f.values[0]), nil
}

func (s *recordStream) keySets() []*exec.KeySet {
	sets := make([]*exec.KeySet, len(s.keyFilters))
	for i := range sets {
		sets[i] = s.keyFilters[i].keys
	}
	return sets
}

// joinKeysDetail adds a line for the columns that joins pass their keys to.
func joinKeysDetail(details []string, keys []JoinKeys) []string {
	var columns []expr.Expr
	for _, k := range keys {
		if !slices.Contains(columns, expr.Expr(k.Column.Column)) {
			columns = append(columns, k.Column.Column)
		}
	}
	if len(columns) == 0 {
		return details
	}
	return append(details, "join keys: "+expr.Join(columns))
}
