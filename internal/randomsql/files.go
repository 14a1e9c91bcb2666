// Package randomsql makes random files with random descriptors, and random
// queries on them, for tests that compare two ways of answering.
//
// The queries use only SQL on which Inverta and SQLite agree. Values come from
// small sets, rich in what lists leave out: empty values, NULLs and absent occurrences.
package randomsql

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
)

// Case is two files, their tables, and a source of queries.
type Case struct {
	random  *rand.Rand
	files   []*file
	tables  []*table
	aliases int
}

type file struct {
	number  int
	table   *fdt.Table
	records map[isn.ISN]*fdt.Record
	isns    []isn.ISN
}

// New makes a case whose files have up to so many records.
func New(seed uint64, records int) (*Case, error) {
	c := &Case{random: rand.New(rand.NewPCG(seed, 1))}
	for number := 1; number <= 2; number++ {
		table, err := fdt.New(c.definitions())
		if err != nil {
			return nil, err
		}
		f := &file{number: number, table: table, records: map[isn.ISN]*fdt.Record{}}
		id := isn.ISN(0)
		for n := range records/2 + c.random.IntN(records/2+1) {
			id += isn.ISN(1 + c.random.IntN(8)/7)
			f.isns, f.records[id] = append(f.isns, id), c.record(table, n)
		}
		c.files = append(c.files, f)
		c.addTables(f)
	}
	return c, nil
}

func pick[T any](c *Case, choices ...T) T {
	return choices[c.random.IntN(len(choices))]
}

func (c *Case) oneIn(n int) bool { return c.random.IntN(n) == 0 }

func (c *Case) definitions() []fdt.Field {
	field := func(level int, name string, length int, format fdt.Format, always fdt.Options) fdt.Field {
		options := always | pick[fdt.Options](c, 0, fdt.DE, fdt.DE) | pick[fdt.Options](c, 0, fdt.NU)
		if level == 1 && options&(fdt.MU|fdt.NU) == 0 && c.oneIn(2) {
			options |= fdt.NC
		}
		return fdt.Field{Level: level, Name: name, Length: length, Format: format, Options: options}
	}
	fields := []fdt.Field{
		field(1, "KY", 4, fdt.Packed, fdt.DE|fdt.UQ),
		field(1, "AA", 3, fdt.Alpha, 0), field(1, "AB", 2, fdt.Packed, 0), field(1, "AC", 3, fdt.Unpacked, 0),
		field(1, "AD", 2, fdt.Fixed, 0), field(1, "AE", 3, fdt.Wide, 0),
		field(1, "MA", 3, fdt.Alpha, fdt.MU), field(1, "MB", 2, fdt.Packed, fdt.MU),
		{Level: 1, Name: "PA", Options: fdt.PE},
		field(2, "BA", 3, fdt.Alpha, 0), field(2, "BB", 2, fdt.Packed, 0), field(2, "BM", 3, fdt.Unpacked, fdt.MU),
	}
	parents := slices.DeleteFunc(slices.Clone(fields), func(f fdt.Field) bool { return f.Format == "" })
	for i := range 8 {
		derived := fdt.Field{Kind: fdt.Sub, Name: fmt.Sprint("S", i), Options: fdt.DE}
		multiple := false
		for range pick(c, 1, 2, 2, 2, 3) {
			parent := pick(c, parents...)
			if multiple && parent.Has(fdt.MU) {
				continue
			}
			multiple = multiple || parent.Has(fdt.MU)
			part := fdt.Part{Name: parent.Name, From: 1, To: parent.Length}
			if c.oneIn(4) {
				part.From = pick(c, 1, 1, 2)
				part.To = part.From + c.random.IntN(parent.Length-part.From+1)
			}
			derived.Parts = append(derived.Parts, part)
			if len(derived.Parts) > 1 {
				derived.Kind = fdt.Super
			}
		}
		fields = append(fields, derived)
	}
	return fields
}

var (
	texts   = []string{"", "", "A", "A", "AB", "ABC", "B", " B", "BA", "C"}
	numbers = []int{0, 0, 1, 1, 2, 3, -1, -2, 10, 100, 101, -100, 256}
)

func (c *Case) value(f *fdt.Field) fdt.Value {
	if f.Format.IsText() {
		return fdt.Value(pick(c, texts...))
	}
	return fdt.AppendInt(nil, int64(pick(c, numbers...)))
}

func (c *Case) record(table *fdt.Table, n int) *fdt.Record {
	r, group := table.NewRecord(), table.Short("PA")
	r.SetOccurrences(group, c.random.IntN(4))
	for _, f := range table.Elementary() {
		first, last := 0, 0
		if f.Periodic() != nil {
			first, last = 1, r.Occurrences(group)
		}
		for pe := first; pe <= last; pe++ {
			switch {
			case f.Has(fdt.MU):
				var values []fdt.Value
				for range c.random.IntN(4) {
					if v := c.value(f); !v.IsEmpty() || !f.Has(fdt.NU) {
						values = append(values, v)
					}
				}
				r.SetValues(f, pe, values)
			case f.Has(fdt.NC) && c.oneIn(5), f.Has(fdt.UQ) && f.Has(fdt.NU) && c.oneIn(5):
			case f.Has(fdt.UQ):
				r.Set(f, fdt.At{}, fdt.AppendInt(nil, int64(n-2)))
			default:
				r.Set(f, fdt.At{PE: pe}, c.value(f))
			}
		}
	}
	// Storing drops empty occurrences at the end. A record's own form always decodes.
	_ = r.Decompress(r.Compress(nil))
	return r
}

// Define makes the files in a store.
func (c *Case) Define(ctx context.Context, store *nucleus.Nucleus) error {
	return store.Update(ctx, func(tx *nucleus.Tx) error {
		for _, f := range c.files {
			defined, err := tx.Define(ctx, nucleus.Definition{Database: 1, Number: f.number, Table: f.table})
			for i := 0; i < len(f.isns) && err == nil; i++ {
				err = tx.StoreAt(ctx, defined, f.isns[i], f.records[f.isns[i]])
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// String shows the definitions of the files.
func (c *Case) String() string {
	var text strings.Builder
	for _, f := range c.files {
		for _, field := range f.table.Fields() {
			fmt.Fprintln(&text, f.number, field.Name, field.Length, field.Format, field.Options, partsText(field.Parts))
		}
	}
	return text.String()
}

func partsText(parts []fdt.Part) (text string) {
	for _, p := range parts {
		text += fmt.Sprintf("%s(%d,%d)", p.Name, p.From, p.To)
	}
	return text
}

func literal(f *fdt.Field, v fdt.Value) string {
	if f.Format.IsText() {
		return "'" + string(v) + "'"
	}
	n, _ := v.Int64()
	return strconv.FormatInt(n, 10)
}
