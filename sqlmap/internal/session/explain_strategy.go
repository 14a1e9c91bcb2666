package session

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// strategyColumns are those of the result table that EXPLAIN makes in Adabas D.
// The first four have values, and * gives only the first.
var strategyColumns = strings.Fields("STRATEGY OWNER TABLENAME COLUMN_OR_INDEX PAGECOUNT O D T M")

// The lines of a plan that read a table, and those under them that name a descriptor.
var (
	readsTable     = lazy.Regexp(`^ *(?:Read|Scan|Count) (\S+)`)
	usesDescriptor = lazy.Regexp(`^ *(?:search|order): .*?descriptor (\S+)`)
)

// keepStrategy makes the lines of some plans a result table.
func keepStrategy(x *execution, table string, lines []string, plans []explained) error {
	var tables []*catalog.Table
	for _, p := range plans {
		tables = append(tables, p.tables...)
	}
	shown := func(name string) types.Value { return types.NewText(x.conn.settings.dialect.Shown(name)) }
	columns := textColumns(strategyColumns...)
	rows := batchFor(columns)
	for i, line := range lines {
		row := make([]types.Value, len(columns))
		row[0] = types.NewText(line)
		if t := tableRead(line, tables); t != nil {
			row[1], row[2] = shown(t.Schema), shown(t.Name)
			if found := usesDescriptor().FindStringSubmatch(lines[min(i+1, len(lines)-1)]); found != nil {
				row[3] = shown(found[1])
			}
		}
		rows.Append(row...)
	}
	return keepAsTable(x, table, columns, 1, rows)
}

// tableRead returns the table that a line of a plan reads, or nil.
func tableRead(line string, tables []*catalog.Table) *catalog.Table {
	found := readsTable().FindStringSubmatch(line)
	at := slices.IndexFunc(tables, func(t *catalog.Table) bool { return found != nil && (found[1] == t.Name || found[1] == t.String()) })
	if at < 0 {
		return nil
	}
	return tables[at]
}
