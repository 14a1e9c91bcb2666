package scan

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Search selects records of a file without reading any: a *Term, *ISNs, or a
// set operation on searches. Its values are evaluated each time it runs.
type Search interface {
	String() string
	// find returns the records in a new set. If among is not nil, it returns only
	// those of that set, and reads no more than it needs for them.
	find(s searcher, among *isn.Set) (*isn.Set, error)
	// guessSize returns about how many ISNs find must handle without such a set.
	// It passes over errors, which find will meet.
	guessSize(s searcher) int
	exprs() []expr.Expr
}

// lister is a Search that may know a cheaper way to a few records than a set.
type lister interface {
	// list appends ISNs in ascending order, some of which may not be in use. It
	// returns false if the search needs a set after all.
	list(s searcher, dst []isn.ISN) ([]isn.ISN, bool, error)
}

// searcher is a file as a run sees it.
type searcher struct {
	run    *exec.Run
	reader nucleus.Reader
}

func (s *searcher) open(run *exec.Run, table *catalog.Table) (err error) {
	s.run = run
	s.reader, err = run.View.Reader(table.File)
	return err
}

// find runs a search. No search gives a nil set, which stands for all records.
func (s searcher) find(search Search) (*isn.Set, error) {
	if search == nil {
		return nil, nil
	}
	return s.findAmong(search, nil)
}

// findAmong runs a search on some records, or with nil on all.
func (s searcher) findAmong(search Search, among *isn.Set) (*isn.Set, error) {
	if err := s.run.Err(); err != nil {
		return nil, err
	}
	return search.find(s, among)
}

// copyOrAll returns a new set of some records, or with nil of all.
func (s searcher) copyOrAll(among *isn.Set) (*isn.Set, error) {
	if among != nil {
		return among.Clone(), nil
	}
	return s.reader.ISNs()
}

func (s searcher) orAll(set *isn.Set) (*isn.Set, error) {
	if set != nil {
		return set, nil
	}
	return s.reader.ISNs()
}

// size returns the number of records in a set that find returned.
func (s searcher) size(set *isn.Set) int {
	if set == nil {
		return s.reader.Count()
	}
	return set.Len()
}

// Intersection selects the records that all its searches select. Each looks only
// at the records that those before it have left, so the narrowest belongs first.
type Intersection []Search

// Union selects the records that any of its searches selects.
type Union []Search

// Complement selects the records that another search does not.
type Complement struct{ Of Search }

func (in Intersection) find(s searcher, among *isn.Set) (_ *isn.Set, err error) {
	for _, search := range in.narrowestFirst(s) {
		if among, err = s.findAmong(search, among); err != nil || among.IsEmpty() {
			break
		}
	}
	return among, err
}

// narrowestFirst mends the planner's order where a parameter has turned out to be a common value.
func (in Intersection) narrowestFirst(s searcher) Intersection {
	const common = 1 << 12
	if s.reader.EstimateCount() <= common {
		return in
	}
	narrowest, least := 0, in[0].guessSize(s)
	for i := 1; i < len(in) && least > common; i++ {
		if size := in[i].guessSize(s); size < least {
			narrowest, least = i, size
		}
	}
	return slices.Concat(in[narrowest:narrowest+1], in[:narrowest], in[narrowest+1:])
}

func (u Union) find(s searcher, among *isn.Set) (*isn.Set, error) {
	var found descriptors.Collector
	for _, search := range u {
		if err := s.collect(&found, search, among); err != nil {
			return nil, err
		}
	}
	return found.Set(), nil
}

// collect spares a term a set of its own.
func (s searcher) collect(found *descriptors.Collector, search Search, among *isn.Set) error {
	if t, is := search.(*Term); is && among == nil && s.run.Err() == nil {
		if keys, complete, err := t.Keys(s.run.Env); complete && err == nil {
			return s.reader.Collect(found, t.Descriptor.Field(), keys.Ranges, t.Occurrence)
		}
	}
	set, err := s.findAmong(search, among)
	if err == nil {
		found.Add(set)
	}
	return err
}

func (c Complement) find(s searcher, among *isn.Set) (*isn.Set, error) {
	excluded, err := s.findAmong(c.Of, among)
	if err != nil {
		return nil, err
	}
	all, err := s.copyOrAll(among)
	if err == nil {
		all.AndNot(excluded)
	}
	return all, err
}

func (in Intersection) guessSize(s searcher) int {
	least := s.reader.EstimateCount()
	for _, search := range in {
		least = min(least, search.guessSize(s))
	}
	return least
}

func (u Union) guessSize(s searcher) (sum int) {
	for _, search := range u {
		sum += search.guessSize(s)
	}
	return sum
}

func (c Complement) guessSize(s searcher) int { return s.reader.EstimateCount() }

func (in Intersection) exprs() []expr.Expr { return exprsOf(in) }
func (u Union) exprs() []expr.Expr         { return exprsOf(u) }
func (c Complement) exprs() []expr.Expr    { return c.Of.exprs() }

func exprsOf(searches []Search) (all []expr.Expr) {
	for _, search := range searches {
		all = append(all, search.exprs()...)
	}
	return all
}

func (in Intersection) String() string { return joinSearches(in, " AND ") }
func (u Union) String() string         { return joinSearches(u, " OR ") }
func (c Complement) String() string    { return "NOT (" + c.Of.String() + ")" }

func joinSearches(searches []Search, operator string) string {
	texts := make([]string, len(searches))
	for i, search := range searches {
		texts[i] = "(" + search.String() + ")"
	}
	return strings.Join(texts, operator)
}

// describeSearch gives a line to each search whose result is intersected.
func describeSearch(title string, search Search) exec.Description {
	d := exec.Description{Title: title}
	if search == nil {
		return d
	}
	searches, ok := search.(Intersection)
	if !ok {
		searches = Intersection{search}
	}
	for _, s := range searches {
		d.Details = append(d.Details, "search: "+s.String())
	}
	d.Exprs = search.exprs()
	return d
}

// ISNs selects the records whose ISN a restriction admits.
type ISNs struct {
	Restriction        // from RestrictISN
	Text        string // the tests as SQL
}

// isnColumn lets ISNs be compared with values as a stored number is.
var isnColumn = &catalog.Column{
	Name: "isn", Type: types.BigIntType, NotNull: true, ShortName: "--",
	Field: &fdt.Field{Format: fdt.Fixed, Length: 8},
}

// RestrictISN returns a restriction on the ISN, without tests so far.
func RestrictISN() Restriction { return Restriction{Column: isnColumn, Codec: CodecOf(isnColumn)} }

func (n *ISNs) String() string { return "ISN: " + n.Text }

// ranges calls visit with the first and last ISN of each range, in ascending order.
func (n *ISNs) ranges(s searcher, visit func(first, last isn.ISN)) error {
	intervals, err := n.intervals(s.run.Env)
	top := int64(s.reader.TopISN())
	for _, in := range intervals {
		first, last := max(closed(in.Low, +1, 1, top), 1), min(closed(in.High, -1, top, top), top)
		if first <= last {
			visit(isn.ISN(first), isn.ISN(last))
		}
	}
	return err
}

// closed returns the outermost number that a bound admits, held to about the
// range of ISNs. The inside of the interval lies in the direction of inward.
func closed(b descriptors.Bound, inward, unbounded, top int64) int64 {
	if b.Kind == descriptors.Unbounded {
		return unbounded
	}
	n, fits := b.Value.Int64()
	if !fits {
		n = int64(b.Value.BigInt().Sign()) * (top + 1)
	}
	n = min(max(n, 0), top+1)
	if b.Kind == descriptors.Exclusive {
		n += inward
	}
	return n
}

func (n *ISNs) guessSize(s searcher) (sum int) {
	s.reader = s.reader.ForEstimates()
	_ = n.ranges(s, func(first, last isn.ISN) { sum += int(last-first) + 1 })
	return sum
}

func (n *ISNs) find(s searcher, among *isn.Set) (*isn.Set, error) {
	set := new(isn.Set)
	if err := n.ranges(s, set.AddRange); err != nil {
		return nil, err
	}
	inUse, err := s.orAll(among)
	if err == nil {
		set.And(inUse)
	}
	return set, err
}

func (n *ISNs) list(s searcher, dst []isn.ISN) ([]isn.ISN, bool, error) {
	if n.Points() == 0 {
		return dst, false, nil
	}
	err := n.ranges(s, func(first, _ isn.ISN) { dst = append(dst, first) })
	return dst, true, err
}
