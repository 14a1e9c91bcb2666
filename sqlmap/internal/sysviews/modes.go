package sysviews

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Live is what some tables show beside the catalog.
type Live struct {
	Store *nucleus.Nucleus
	// Sessions gives the user and the ID of each; Transactions, of those that have one open.
	Sessions, Transactions func() []Fact
	// Origins gives, for each column of a view, the one that it passes on, or a zero Use.
	Origins  func(*catalog.Catalog, *catalog.View) []catalog.Use
	Counters func() []Fact // of the monitor; the first counts all statements
}

// Fact is a number with a name.
type Fact struct {
	Name   string
	Number int
}

// OfMode returns the system tables that only a mode has.
func OfMode(mode *dialect.Dialect, live Live) (all []*catalog.Virtual) {
	for _, v := range map[*dialect.Dialect][]view{dialect.AdabasD: adabasDViews(live), dialect.IDMS: idmsViews()}[mode] {
		all = append(all, v.in(mode.SystemSchema))
	}
	if mode == dialect.AdabasD {
		for _, v := range adabasDStatistics(live) {
			for _, schema := range []string{mode.SystemSchema, "sysdba", "localsysdba"} {
				all = append(all, v.measuring(schema))
			}
		}
	}
	return all
}

// andByName adds columns that * leaves out, since programs count those that it gives.
func (v view) andByName(columns ...[]column) view {
	v.starred = cmp.Or(v.starred, len(v.columns))
	v.columns = slices.Concat(v.columns, slices.Concat(columns...))
	return v
}

// measuring is in for a view whose subjects can read the store.
func (v view) measuring(schema string) *catalog.Virtual {
	virtual := v.in(schema)
	virtual.Scan = func(r catalog.Reading, yield func([]types.Value) bool) error {
		if r.Observer == nil {
			return nil
		}
		state, err := r.Observer.OwnView()
		if err != nil {
			return err
		}
		defer state.Close()
		all := subject{catalog: r.Catalog, user: r.User, observer: r.Observer, state: state, failure: &err}
		v.scan(all, r.Columns, func(row []types.Value) bool { return err == nil && yield(row) })
		return err
	}
	return virtual
}

// shown returns a column of names, as the mainframe modes show them.
func shown(name string, read func(subject) string) []column {
	return text(name, func(s subject) string { return dialect.IDMS.Shown(read(s)) })
}

// either returns a column with one of two texts.
func either(name, yes, no string, read func(subject) bool) []column {
	return text(name, func(s subject) string {
		if read(s) {
			return yes
		}
		return no
	})
}

func schemaOf(s subject) string     { return s.head().Schema }
func nameOf(s subject) string       { return s.head().Name }
func nameOfColumn(s subject) string { return s.column.Name }
func positionOf(s subject) int      { return s.position }
func keyName(s subject) string      { return s.constraint.Name }
func indexName(s subject) string    { return s.index.Name }

func facts(list func() []Fact) listing {
	return each(func(subject) []Fact { return list() }, func(s *subject, f Fact) { s.fact = f })
}

// Listings that both modes use.
var (
	ownRelations = relations.where(func(s subject) bool { return s.table != nil || s.view != nil })
	queryViews   = views.where(func(s subject) bool { return s.view.Query.Text != "" })
	references   = constraints.where(func(s subject) bool { return s.constraint.Kind == catalog.ForeignKey })
	checkRules   = constraints.where(func(s subject) bool { return s.constraint.Kind == catalog.Check && !s.constraint.Implied })
	indexColumns = indexes.then(each(func(s subject) []catalog.IndexPart { return s.index.Parts }, func(s *subject, p catalog.IndexPart) { s.part = p }))
	keyColumns   = references.then(named(func(s subject) []string { return s.constraint.Columns }))
)
