// Package tablerows makes the rows of an SQL table from the documents of a text file.
package tablerows

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/csvfile"
	"github.com/invertadb/inverta/utilities/internal/document"
	"github.com/invertadb/inverta/utilities/internal/spelling"
	"github.com/invertadb/inverta/utilities/internal/stream"
)

func findColumn(t *sqlmap.Table, name string) (*sqlmap.TableColumn, error) {
	folded := fdt.FoldName(strings.ReplaceAll(strings.TrimSpace(name), " ", "_"))
	at := slices.IndexFunc(t.Columns, func(c sqlmap.TableColumn) bool { return c.Name == name })
	if at < 0 {
		at = slices.IndexFunc(t.Columns, func(c sqlmap.TableColumn) bool { return fdt.FoldName(c.Name) == folded })
	}
	if at < 0 {
		return nil, fmt.Errorf("table %s has no column %q", t.Name, name)
	}
	return &t.Columns[at], nil
}

// isOwnSeqno reports whether a new row gets the column's value by itself.
func isOwnSeqno(t *sqlmap.Table, c *sqlmap.TableColumn) bool {
	return !t.View && c.ShortName == "" && c.Level == t.Level
}

// Schema returns what a CSV reader needs to know of a table. Without a header,
// the columns are the table's in order, with or without its own SEQNO.
func Schema(t *sqlmap.Table) csvfile.Schema {
	var all, given []string
	for _, c := range t.Columns {
		all = append(all, c.Name)
		if !isOwnSeqno(t, &c) {
			given = append(given, c.Name)
		}
	}
	return csvfile.Schema{
		Check:  func(name string) error { _, err := findColumn(t, name); return err },
		Orders: slices.CompactFunc([][]string{given, all}, slices.Equal),
	}
}

// Row is the values that a document gives some columns.
type Row struct {
	Position stream.Position
	Source   []byte
	Columns  []string
	Values   []any // as package sqlmap takes them
}

// Reader reads the rows of one file.
type Reader struct {
	// Fields, if not nil, is the FDT of the table's file.
	Fields *fdt.Table

	source    document.Reader
	table     *sqlmap.Table
	newSeqnos bool
	columns   map[string]*sqlmap.TableColumn
	document  document.Document
	scalars   *document.Scalars
	row       Row
}

// NewReader returns a reader of rows. With newSeqnos it leaves out the table's own SEQNO.
func NewReader(source document.Reader, t *sqlmap.Table, options format.TextOptions, newSeqnos bool) *Reader {
	r := &Reader{source: source, table: t, newSeqnos: newSeqnos, columns: make(map[string]*sqlmap.TableColumn)}
	r.scalars = document.NewScalars(&r.document, options)
	return r
}

// Warnings is as for a [stream.Reader].
func (r *Reader) Warnings() []string { return slices.Concat(r.source.Warnings(), r.scalars.Warnings()) }

// Stop is as for a [stream.Reader].
func (r *Reader) Stop() error { return r.scalars.End() }

// Read returns the next row, which is valid until the next call. Its errors are
// those of a [stream.Reader], and come with the row's Source.
func (r *Reader) Read() (*Row, error) {
	d := &r.document
	err := r.source.Read(d)
	r.row = Row{d.Position, d.Source, r.row.Columns[:0], r.row.Values[:0]}
	if errors.Is(err, io.EOF) {
		return nil, r.scalars.End()
	} else if err == nil {
		err = d.Root()
	}
	if err != nil {
		return &r.row, err
	}
	for _, at := range d.Children(0) {
		node := &d.Nodes[at]
		if err := r.take(node); err != nil {
			return &r.row, d.Fault(string(node.Key), node.Offset, err)
		}
	}
	if len(r.row.Columns) == 0 {
		return &r.row, d.SyntaxFault(0, errors.New("the row has no value"))
	}
	return &r.row, nil
}

func (r *Reader) take(node *document.Node) (err error) {
	c := r.columns[string(node.Key)]
	if c == nil {
		if c, err = findColumn(r.table, string(node.Key)); err != nil {
			return err
		}
		r.columns[string(node.Key)] = c
	}
	switch {
	case slices.Contains(r.row.Columns, c.Name):
		return errors.New("the column is given twice")
	case r.newSeqnos && isOwnSeqno(r.table, c):
		return nil
	}
	value, err := r.convert(node, c)
	r.row.Columns, r.row.Values = append(r.row.Columns, c.Name), append(r.row.Values, value)
	return err
}

func (r *Reader) convert(node *document.Node, c *sqlmap.TableColumn) (any, error) {
	isText := c.Kind == sqlmap.Char || c.Kind == sqlmap.VarChar || c.Kind == sqlmap.Text
	switch {
	case node.Kind == document.List || node.Kind == document.Object:
		return nil, fmt.Errorf("it takes one value, not %s; load nested records with --file", node.Kind)
	case node.Kind == document.Null || !isText && node.IsBlank():
		return emptyCell(c, isText), nil
	case c.Kind == sqlmap.Bytea:
		if digits, isHex := bytes.CutPrefix(node.Text, []byte("0x")); isHex {
			return `\x` + string(digits), nil
		}
		return string(node.Text), nil
	case isText || slices.Contains([]sqlmap.Kind{sqlmap.Interval, sqlmap.UUID, sqlmap.TimestampTZ, sqlmap.TimeTZ}, c.Kind):
		if _, escaped := document.Unescape(node.Text); escaped && r.holdsBytes(c) {
			return nil, errors.New("it stands for bytes that are no text; load the records with --file")
		}
		return string(node.Text), nil
	case c.Kind == sqlmap.Real:
		return r.scalars.Float(node, 32)
	case c.Kind == sqlmap.Double:
		return r.scalars.Float(node, 64)
	case c.Kind.IsNumber():
		return r.number(node, c)
	case c.Kind == sqlmap.Boolean:
		if truth, known := spelling.Bool(bytes.TrimSpace(node.Text)); known {
			return truth, nil
		}
		return nil, fmt.Errorf("%s is neither true nor false", spelling.Quote(node.Text))
	case c.Kind == sqlmap.Binary:
		return r.binary(node, c)
	}
	t, err := r.scalars.Time(node, c.Kind != sqlmap.Time, c.Kind != sqlmap.Date)
	if c.Kind == sqlmap.Time {
		return t.Format(time.TimeOnly + ".999999"), err
	}
	return t, err
}

func (r *Reader) holdsBytes(c *sqlmap.TableColumn) bool {
	if r.Fields == nil {
		return false
	}
	f := r.Fields.Short(c.ShortName)
	return f != nil && f.Has(fdt.NV)
}

// binary reads the digits of a BINARY column as those of a B field are read.
func (r *Reader) binary(node *document.Node, c *sqlmap.TableColumn) ([]byte, error) {
	data, isHex := r.scalars.Hexadecimal(node, r.scalars.BinaryColumn(c.Name, (c.Length+7)/8, true))
	if isHex {
		return append([]byte{}, data...), nil
	}
	n, err := r.number(node, c)
	switch {
	case err != nil:
		return nil, fmt.Errorf("%w; write hexadecimal digits after 0x", err)
	case n.IsNegative():
		return nil, fmt.Errorf("%w: %s is negative, and %s has no sign", fdt.ErrOutOfRange, n, c.Type)
	}
	return append([]byte{}, n.BigInt().Bytes()...), nil
}

// emptyCell is NULL, or the empty value for a column that has no NULL and takes that by default.
func emptyCell(c *sqlmap.TableColumn, isText bool) any {
	switch {
	case !c.NotNull || c.Default != "ADABAS":
		return nil
	case isText:
		return ""
	}
	return "0"
}

// number refuses decimals that the column would lose, where INSERT would round.
func (r *Reader) number(node *document.Node, c *sqlmap.TableColumn) (decimal.Decimal, error) {
	const largestExponent = 400
	decimals := c.Scale
	keepsScale := c.Precision == 0 && (c.Kind == sqlmap.Numeric || c.Kind == sqlmap.Decimal)
	if keepsScale {
		decimals = largestExponent
	}
	plain, err := r.scalars.Number(node, decimals)
	if err != nil {
		return decimal.Zero, err
	}
	d, err := decimal.NewFromString(string(plain))
	switch {
	case err != nil || d.Exponent() > largestExponent || d.Exponent() < -largestExponent:
		return decimal.Zero, fmt.Errorf("%w: %s", fdt.ErrOutOfRange, spelling.Quote(node.Text))
	case keepsScale:
		return d, nil
	case !d.Shift(int32(c.Scale)).IsInteger():
		return decimal.Zero, fmt.Errorf("%w: %s has more than the %d decimals of %s", fdt.ErrInexact, d, c.Scale, c.Type)
	}
	return d.Truncate(int32(c.Scale)), nil
}
