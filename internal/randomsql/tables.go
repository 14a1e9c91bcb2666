package randomsql

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
)

type table struct {
	name     string
	file     *file
	parent   *table
	periodic bool
	lists    []*fdt.Field
	columns  []column
}

// column is a field's, or a SEQNO if it has none.
type column struct {
	name        string
	field       *fdt.Field
	rotated     fdt.At
	emptyIsNull bool
}

func (col column) isText() bool { return col.field != nil && col.field.Format.IsText() }

// addTables gives a file a master with rotated columns, a subtable of parallel MU
// fields or one for each, and two levels of its PE group.
func (c *Case) addTables(f *file) {
	of := func(short string, rotated fdt.At) column {
		col := column{name: strings.ToLower(short), field: f.table.Short(short), rotated: rotated}
		if rotated != (fdt.At{}) {
			col.name += fmt.Sprint("_", rotated.PE, "_", rotated.MU)
		}
		col.emptyIsNull = !col.field.Has(fdt.NC) && c.oneIn(2)
		return col
	}
	plain := func(shorts ...string) (columns []column) {
		for _, short := range shorts {
			columns = append(columns, of(short, fdt.At{}))
		}
		return columns
	}
	add := func(suffix string, parent *table, periodic bool, columns ...[]column) *table {
		t := &table{name: fmt.Sprint("f", f.number, suffix), file: f, parent: parent, periodic: periodic, columns: slices.Concat(columns...)}
		for _, col := range t.columns {
			if col.field != nil && col.field.Has(fdt.MU) && col.rotated.MU == 0 {
				t.lists = append(t.lists, col.field)
			}
		}
		c.tables = append(c.tables, t)
		return t
	}
	id, pe, mu := column{name: "id"}, column{name: "pe"}, column{name: "mu"}
	master := add("", nil, false, []column{id}, plain("KY", "AA", "AB", "AC", "AD", "AE"))
	switch c.random.IntN(3) {
	case 0:
		add("_ma", master, false, []column{id, mu}, plain("MA", "MB"))
	case 1:
		add("_ma", master, false, []column{id, mu}, plain("MA"))
		add("_mb", master, false, []column{id, mu}, plain("MB"))
	default:
		add("_ma", master, false, []column{id, mu}, plain("MA"))
		master.columns = append(master.columns, of("MB", fdt.At{MU: 1}), of("MB", fdt.At{MU: 2}))
	}
	if c.oneIn(4) {
		master.columns = append(master.columns, of("BA", fdt.At{PE: 1}), of("BB", fdt.At{PE: 1}), of("BB", fdt.At{PE: 2}), of("BM", fdt.At{PE: 2, MU: 1}))
		return
	}
	occurrences := add("_pa", master, true, []column{id, pe}, plain("BA", "BB"))
	if c.oneIn(4) {
		occurrences.columns = append(occurrences.columns, of("BM", fdt.At{MU: 2}))
	} else {
		add("_bm", occurrences, true, []column{id, pe, mu}, plain("BM"))
	}
}

// key returns the names of the table's SEQNO columns.
func (t *table) key() (names []string) {
	for _, col := range t.columns {
		if col.field == nil {
			names = append(names, col.name)
		}
	}
	return names
}

// Descriptions returns the statements that give the files their tables.
func (c *Case) Descriptions() (statements []string) {
	for _, f := range c.files {
		var tables []string
		for _, t := range c.tables {
			if t.file == f {
				tables = append(tables, t.description())
			}
		}
		statements = append(statements,
			fmt.Sprintf("CREATE CLUSTER DESCRIPTION c%d FILE NUMBER %[1]d (\n%s)", f.number, strings.Join(tables, ",\n")))
	}
	return statements
}

func (t *table) description() string {
	var elements []string
	for level, col := range t.columns {
		if col.field == nil {
			elements = append(elements, fmt.Sprintf("%s SEQNO(%d) NOT NULL", col.name, level))
		} else {
			elements = append(elements, col.description())
		}
	}
	elements = append(elements, "PRIMARY KEY ("+strings.Join(t.key(), ", ")+")")
	if t.parent != nil {
		elements = append(elements, "FOREIGN KEY ("+strings.Join(t.parent.key(), ", ")+") REFERENCES "+t.parent.name)
	}
	return "CREATE TABLE DESCRIPTION " + t.name + " (" + strings.Join(elements, ", ") + ")"
}

func (col column) description() string {
	text := fmt.Sprintf("%s SHORTNAME '%s'", col.name, col.field.Name)
	switch at := col.rotated; {
	case at.PE > 0 && at.MU > 0:
		text += fmt.Sprintf("(%d, %d)", at.PE, at.MU)
	case at != fdt.At{}:
		text += fmt.Sprintf("(%d)", at.PE+at.MU)
	}
	if !col.emptyIsNull && !col.field.Has(fdt.NC) {
		text += " NOT"
	}
	switch {
	case col.field.Has(fdt.NC):
		return text + " NULL"
	case col.field.Has(fdt.NU):
		return text + " NULL SUPPRESSION"
	}
	return text + " NULL DEFAULT ADABAS"
}

// Flattened returns statements that make ordinary tables with the same names and
// rows. It works them out from the records, without the SQL engine.
func (c *Case) Flattened() (statements []string) {
	for _, t := range c.tables {
		var columns, rows []string
		for _, col := range t.columns {
			columns = append(columns, col.name+map[bool]string{true: " VARCHAR(3)", false: " INTEGER"}[col.isText()])
		}
		statements = append(statements, "CREATE TABLE "+t.name+" ("+strings.Join(columns, ", ")+")")
		for _, id := range t.file.isns {
			for _, at := range t.places(t.file.records[id]) {
				rows = append(rows, t.row(id, at))
			}
		}
		if len(rows) > 0 {
			statements = append(statements, "INSERT INTO "+t.name+" VALUES "+strings.Join(rows, ", "))
		}
	}
	return statements
}

// places returns where in a record the table has rows.
func (t *table) places(r *fdt.Record) (places []fdt.At) {
	first, last := 0, 0
	if t.periodic {
		first, last = 1, r.Occurrences(t.file.table.Short("PA"))
	}
	for pe := first; pe <= last; pe++ {
		longest := 0
		for _, list := range t.lists {
			longest = max(longest, len(r.Values(list, pe)))
		}
		for mu := min(len(t.lists), 1); mu <= longest; mu++ {
			places = append(places, fdt.At{PE: pe, MU: mu})
		}
	}
	return places
}

func (t *table) row(id isn.ISN, at fdt.At) string {
	r := t.file.records[id]
	cells := make([]string, len(t.columns))
	for i, col := range t.columns {
		if col.field == nil {
			cells[i] = fmt.Sprint(map[string]int{"id": int(id), "pe": at.PE, "mu": at.MU}[col.name])
			continue
		}
		v := r.Value(col.field, fdt.At{PE: at.PE + col.rotated.PE, MU: at.MU + col.rotated.MU})
		cells[i] = literal(col.field, v)
		if r.IsNull(col.field) || col.emptyIsNull && v.IsEmpty() {
			cells[i] = "NULL"
		}
	}
	return "(" + strings.Join(cells, ", ") + ")"
}
