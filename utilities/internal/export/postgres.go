package export

import (
	"bufio"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/internal/columnar"
)

// ScriptName is the name of the PostgreSQL script in an export's directory.
const ScriptName = "load.sql"

// Limits of PostgreSQL.
const (
	maxNameBytes     = 63
	maxVarCharLength = 10 << 20
	maxIndexedBytes  = 2600
	maxIndexColumns  = 32
)

var systemColumns = []string{"tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"}

// script is one transaction for psql: all tables with their data, and then the
// keys and indexes, which are faster to build than to maintain.
type script struct {
	*Directory
	out    *bufio.Writer
	tables map[*Table]*TableSummary // with the names that PostgreSQL gets
}

// Postgres writes a script that creates and fills the tables.
func Postgres(d *Directory, tables []*Table) error {
	return d.write(ScriptName, func(out *bufio.Writer) error {
		s := script{d, out, map[*Table]*TableSummary{}}
		fmt.Fprint(out, "\\set ON_ERROR_STOP on\nSET client_encoding = 'UTF8';\nBEGIN;\n")
		for _, t := range tables {
			if err := s.table(t); err != nil {
				return err
			}
		}
		fmt.Fprintln(out)
		for _, t := range tables {
			s.keys(t)
		}
		for _, t := range tables {
			for _, key := range t.ForeignKeys {
				fmt.Fprintf(out, "ALTER TABLE %s ADD FOREIGN KEY (%s) REFERENCES %s (%s);\n",
					s.name(t), s.list(t, key.Columns), s.name(key.References), s.list(key.References, key.Key))
			}
		}
		fmt.Fprint(out, "COMMIT;\n")
		return nil
	})
}

// rename returns a name that PostgreSQL neither cuts nor finds taken.
func (s *script) rename(name string, taken names) string {
	short := name
	if len(short) > maxNameBytes || taken[strings.ToLower(short)] {
		short = strings.ToValidUTF8(short[:min(len(short), maxNameBytes-len("_9999"))], "")
	}
	short = taken.claim(short)
	if short != name {
		s.warn("%q is named %q in PostgreSQL", name, short)
	}
	return short
}

func quoted(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

func (s *script) name(t *Table) string { return quoted(s.tables[t].Name) }

func (s *script) list(t *Table, columns []string) string {
	list := make([]string, len(columns))
	for i, name := range columns {
		list[i] = quoted(s.tables[t].Columns[t.column(name)].Name)
	}
	return strings.Join(list, ", ")
}

func (t *Table) column(name string) int {
	return slices.IndexFunc(t.Columns, func(c Column) bool { return c.Name == name })
}

func (s *script) table(t *Table) error {
	totals, taken := newTotals(t), names{}
	for _, name := range systemColumns {
		taken.claim(name)
	}
	summary := totals.summary
	summary.Name, summary.Files = s.rename(t.Name, s.taken), []string{ScriptName}
	s.tables[t] = summary
	definitions := make([]string, len(t.Columns))
	for i, c := range t.Columns {
		summary.Columns[i].Name = s.rename(c.Name, taken)
		if definitions[i] = quoted(summary.Columns[i].Name) + " " + postgresType(c); c.NotNull {
			definitions[i] += " NOT NULL"
		}
	}
	fmt.Fprintf(s.out, "\nCREATE TABLE %[1]s (\n  %s\n);\nCOPY %[1]s FROM STDIN;\n", s.name(t), strings.Join(definitions, ",\n  "))
	if err := t.each(func(b *columnar.Batch) error { return s.rows(totals, b) }); err != nil {
		return err
	}
	fmt.Fprint(s.out, "\\.\n")
	s.Manifest.Tables = append(s.Manifest.Tables, totals.finish())
	return nil
}

var plainTypes = map[Kind]string{
	Text: "text", Char: "text", Binary: "bytea", Boolean: "boolean", SmallInt: "smallint", Integer: "integer",
	BigInt: "bigint", Decimal: "numeric", Real: "real", Double: "double precision", Date: "date", Time: "time",
	Timestamp: "timestamp", Interval: "interval", TimestampTZ: "timestamptz", TimeTZ: "timetz", UUID: "uuid",
}

func postgresType(c Column) string {
	switch limited := c.Length > 0 && c.Length <= maxVarCharLength; {
	case c.Kind == Text && limited:
		return fmt.Sprintf("varchar(%d)", c.Length)
	case c.Kind == Char && limited:
		return fmt.Sprintf("char(%d)", c.Length)
	case c.Kind == Decimal && c.Precision > 0:
		return fmt.Sprintf("numeric(%d,%d)", c.Precision, c.Scale)
	}
	return plainTypes[c.Kind]
}

var errZeroByte = errors.New("PostgreSQL's text cannot hold its character U+0000 (low-values); --low-values empty takes it for padding, and --low-values keep exports the column as bytea")

// rows writes lines of COPY's text format.
func (s *script) rows(totals *totals, b *columnar.Batch) error {
	if err := totals.add(b); err != nil {
		return err
	}
	columns := totals.table.Columns
	for row := range b.Len {
		line := s.out.AvailableBuffer()
		for i := range columns {
			switch v := &b.Columns[i]; {
			case v.Nulls[row]:
				line = append(line, `\N`...)
			case v.Form != columnar.Spelt:
				line = v.AppendText(line, row)
			case columns[i].Kind == Binary:
				line = append(append(line, `\\x`...), v.Texts[row]...)
			case hasZero(v.Texts[row]):
				return totals.fail(b, cell{row, i}, errZeroByte)
			default:
				line = appendEscaped(line, v.Texts[row])
			}
			line = append(line, '\t')
		}
		line[len(line)-1] = '\n'
		if _, err := s.out.Write(line); err != nil {
			return err
		}
	}
	return nil
}

var copyEscapes = [256]byte{'\\': '\\', '\n': 'n', '\r': 'r', '\t': 't'}

func appendEscaped(dst []byte, text string) []byte {
	for _, c := range []byte(text) {
		if escape := copyEscapes[c]; escape != 0 {
			dst, c = append(dst, '\\'), escape
		}
		dst = append(dst, c)
	}
	return dst
}

func (s *script) keys(t *Table) {
	if t.PrimaryKey != nil {
		fmt.Fprintf(s.out, "ALTER TABLE %s ADD PRIMARY KEY (%s);\n", s.name(t), s.list(t, t.PrimaryKey))
	}
	for _, key := range t.Unique {
		fmt.Fprintf(s.out, "ALTER TABLE %s ADD UNIQUE (%s);\n", s.name(t), s.list(t, key))
	}
	written := append([][]string{t.PrimaryKey}, t.Unique...)
	for _, index := range t.Indexes {
		switch {
		case slices.ContainsFunc(written, func(other []string) bool { return slices.Equal(other, index) }):
		case !t.indexable(index):
			s.warn("the index of %s on %s is left out: its values may be too long for PostgreSQL", t.Name, strings.Join(index, ", "))
		default:
			fmt.Fprintf(s.out, "CREATE INDEX ON %s (%s);\n", s.name(t), s.list(t, index))
			written = append(written, index)
		}
	}
}

func (t *Table) indexable(columns []string) bool {
	size := 0
	for _, name := range columns {
		c := t.Columns[t.column(name)]
		size += c.Length
		if c.Length == 0 && (c.Kind.isText() || c.Kind == Binary) {
			return false
		}
	}
	return size <= maxIndexedBytes && len(columns) <= maxIndexColumns
}
