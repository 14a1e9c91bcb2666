package sysviews

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
)

// pageSize is the unit in which ADABAS D gives sizes.
const pageSize = 4096

// measured returns a column that is read off the file of a table.
func measured(name string, read func(subject, nucleus.Reader) (int, error)) []column {
	return number(name, func(s subject) (n int) {
		reader, err := s.state.Reader(s.table.File)
		if err == nil {
			n, err = read(s, reader)
		}
		*s.failure = cmp.Or(*s.failure, err)
		return n
	})
}

func adabasDStatistics(live Live) []view {
	readable := func(s subject) bool {
		hidden := func(column string) bool { return !s.catalog.Allowed(s.user, catalog.Select, s.table, column) }
		if s.index != nil && slices.ContainsFunc(s.index.ColumnNames(), hidden) {
			return false
		}
		return s.table.Level == 0 && s.table.Cluster.Problem == nil && s.catalog.Allowed(s.user, catalog.Select, s.table, "")
	}
	table := slices.Concat(shown("owner", schemaOf), shown("tablename", nameOf))
	firstColumn := shown("columnname", func(s subject) string {
		if s.index == nil {
			return ""
		}
		return s.index.Parts[0].Column
	})
	distinct := func(s subject, r nucleus.Reader) (int, error) {
		if s.index == nil { // the row is about the table
			return r.Count(), nil
		}
		estimate, err := r.Estimate(s.index.Descriptor, descriptors.Range{})
		return estimate.Values, err
	}
	administers := func(s subject) bool { return s.catalog.HasClass(s.user, catalog.Administrator) }
	counters := func(name string, list func() []Fact) view {
		return newView(name, facts(list).where(administers),
			text("description", func(s subject) string { return s.fact.Name }), number("value", func(s subject) int { return s.fact.Number }))
	}
	pages := func(s subject) int {
		size, err := live.Store.Size()
		*s.failure = cmp.Or(*s.failure, err)
		return int((size + pageSize - 1) / pageSize)
	}
	return withAbsent(slices.Concat([]view{
		newView("tablestatistics", tables.where(readable), table, constant("description", "ROWS"),
			measured("numeric_value", func(_ subject, r nucleus.Reader) (int, error) { return r.Count(), nil })),
		newView("indexstatistics", indexes.where(readable), table, shown("indexname", indexName),
			constant("description", "SECONDARY KEYS (INDEX LISTS)"), measured("numeric_value", distinct)).andByName(firstColumn),
		newView("optimizerstatistics", indexes.and(tables).where(readable), table, firstColumn,
			shown("indexname", func(s subject) string { return cmp.Or(s.index, new(catalog.Index)).Name }), measured("distinctvalues", distinct)),
		newView("dual", one, constant("dummy", "a")),
		newView("userstatistics", knownUsers, shown("username", func(s subject) string { return s.account.Name }), userMode).
			andByName(userLimit("permlimit"), userLimit("templimit")),
		newView("datadevspaces", listing(one).where(administers), shown("devspacename", func(subject) string { return CatalogName }), number("devspacesize", pages)),
		newView("serverdbstatistics", listing(one).where(administers), number("serverdbsize", pages)),
		sessionsView("transactions", live.Transactions),
		counters("lockliststatistics", func() []Fact { return []Fact{{"USED ENTRIES", live.Store.Activity().Holds}} }),
		counters("monitor", live.Counters), counters("monitor_load", live.Counters),
		counters("monitor_trans", func() []Fact { return live.Counters()[:1] }),
	}, emptyMonitors(), configurationViews()))
}
