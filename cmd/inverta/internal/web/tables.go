package web

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/cmd/inverta/internal/browse"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/viewer"
	"github.com/invertadb/inverta/sqlmap"
)

type tablesBody struct {
	File      *browse.File `json:"file"`
	Master    *tableBox    `json:"master"`
	Links     []linkEntry  `json:"foreignKeys"`
	Referrers []linkEntry  `json:"referrers"`
}

// tableBox is a table in the diagram.
type tableBox struct {
	Name      string        `json:"name"`
	Row       string        `json:"row"` // what one is
	Columns   []tableColumn `json:"columns"`
	Subtables []*tableBox   `json:"subtables,omitempty"`
	Query     string        `json:"-"`
}

type tableColumn struct {
	Name       string `json:"name"`
	Type       string `json:"type"`
	Placing    bool   `json:"key"`
	Descriptor bool   `json:"descriptor"`
}

type linkEntry struct {
	From    *browse.File `json:"from"`
	Columns []string     `json:"columns"`
	To      *browse.File `json:"to"`
	Key     []string     `json:"key"`
}

// Shown returns the columns that the box has room for, and Folded the others.
func (b *tableBox) Shown() []tableColumn  { return b.Columns[:b.room()] }
func (b *tableBox) Folded() []tableColumn { return b.Columns[b.room():] }

func (b *tableBox) room() int {
	const most, whenFolded = 24, 16
	if len(b.Columns) > most {
		return whenFolded
	}
	return len(b.Columns)
}

func tablesPage(r *request) error {
	body := tablesBody{File: r.file, Master: newTableBox(r.visit, r.file.Tables[0]), Links: linkEntries(r.file.Links), Referrers: linkEntries(r.file.Referrers)}
	return answer(r, "tables", "Tables of "+r.file.Name, body)
}

func newTableBox(visit *browse.Visit, t *browse.Table) *tableBox {
	relation := t.Relation()
	box := &tableBox{Name: t.Name, Row: "a value of an MU field", Query: queryPath(sampleQuery(visit, relation))}
	switch {
	case relation.Level == 0:
		box.Row = "a record"
	case relation.Level == 1 && relation.Group != nil:
		box.Row = "an occurrence of a PE group"
	}
	for _, c := range relation.Columns {
		box.Columns = append(box.Columns, tableColumn{Name: c.Name, Type: c.Type, Placing: c.Placing, Descriptor: !c.Placing && c.Field.Has(fdt.DE)})
	}
	for _, sub := range t.Subtables {
		box.Subtables = append(box.Subtables, newTableBox(visit, sub))
	}
	return box
}

func linkEntries(links []*browse.Link) []linkEntry {
	entries := []linkEntry{}
	for _, l := range links {
		entries = append(entries, linkEntry{From: l.From, Columns: keysOf(l.Columns), To: l.To, Key: keysOf(l.Key)})
	}
	return entries
}

func keysOf(columns []*browse.Column) []string {
	keys := make([]string, len(columns))
	for i, c := range columns {
		keys[i] = c.Key
	}
	return keys
}

// selectFrom returns a query for all that the user may read of a relation.
func selectFrom(visit *browse.Visit, relation *viewer.Relation) string {
	columns := []string{"*"}
	if relation.Partial {
		columns = slices.Grow(columns[:0], len(relation.Columns))
		for _, c := range relation.Columns {
			columns = append(columns, sqlmap.QuoteName(c.Name))
		}
	}
	return "SELECT " + strings.Join(columns, ", ") + "\nFROM " + visit.SQLName(relation)
}

func sampleQuery(visit *browse.Visit, relation *viewer.Relation) string {
	return selectFrom(visit, relation) + "\nLIMIT 100"
}
