package document

import (
	"bytes"
	"encoding/hex"
	"math"
	"strconv"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
)

// Builder makes the documents of the records of one table: an Object with the
// ISN and every field under its long name, groups nested, and a List for each
// MU field and PE group.
type Builder struct {
	isnKey []byte
	fields []branch
	doc    Document
	record *fdt.Record
}

type branch struct {
	field    *fdt.Field
	key      []byte
	children []branch
}

// NewBuilder returns a builder for the records of table.
func NewBuilder(table *fdt.Table) *Builder {
	return &Builder{isnKey: []byte(ISNKey(table)), fields: branches(table.Fields(), nil)}
}

func branches(fields []*fdt.Field, group *fdt.Field) (list []branch) {
	for _, f := range fields {
		if f.Group() == group {
			list = append(list, branch{f, []byte(f.Label()), branches(f.Children(), f)})
		}
	}
	return list
}

// Build returns the document of a record, which is valid until the next call.
// An id of 0 is left out.
func (b *Builder) Build(id isn.ISN, record *fdt.Record) *Document {
	d := &b.doc
	d.Reset()
	b.record = record
	root := d.Add(Node{Kind: Object})
	if id != 0 {
		d.Scratch = strconv.AppendUint(d.Scratch, uint64(id), 10)
		d.Add(Node{Kind: Number, Key: b.isnKey, Text: d.Scratch})
	}
	b.addFields(b.fields, 0)
	d.End(root)
	return d
}

func (b *Builder) addFields(fields []branch, pe int) {
	d := &b.doc
	for _, br := range fields {
		switch f := br.field; {
		case f.Has(fdt.PE):
			list := d.Add(Node{Kind: List, Key: br.key})
			for n := range b.record.Occurrences(f) {
				b.addObject(nil, br.children, n+1)
			}
			d.End(list)
		case f.IsGroup():
			b.addObject(br.key, br.children, pe)
		case f.Has(fdt.MU):
			list := d.Add(Node{Kind: List, Key: br.key})
			for _, v := range b.record.Values(f, pe) {
				b.addValue(nil, f, v)
			}
			d.End(list)
		case b.record.IsNull(f):
			d.Add(Node{Kind: Null, Key: br.key})
		default:
			b.addValue(br.key, f, b.record.Value(f, fdt.At{PE: pe}))
		}
	}
}

func (b *Builder) addObject(key []byte, fields []branch, pe int) {
	object := b.doc.Add(Node{Kind: Object, Key: key})
	b.addFields(fields, pe)
	b.doc.End(object)
}

func (b *Builder) addValue(key []byte, f *fdt.Field, v fdt.Value) {
	node := Node{Kind: String, Key: key, Text: v}
	if !f.Format.IsText() {
		start := len(b.doc.Scratch)
		b.doc.Scratch, node.Kind = AppendValue(b.doc.Scratch, f, v)
		node.Text = b.doc.Scratch[start:]
	}
	b.doc.Add(node)
}

// AppendValue appends the text from which a [RecordReader] gets v again. A date
// field's value is ISO text, its stored number if that is no date, and Null if
// it is empty and cannot be mistaken for null.
func AppendValue(dst []byte, f *fdt.Field, v fdt.Value) ([]byte, Kind) {
	switch mask := f.Calendar(); {
	case f.Format.IsText():
		return append(dst, v...), String
	case f.Format == fdt.Float:
		return appendFloat(dst, v, f.Length)
	case f.Natural == fdt.NaturalLogical && (v.IsEmpty() || bytes.Equal(v, []byte{1})):
		return strconv.AppendBool(dst, !v.IsEmpty()), Bool
	case mask.HasDate() && v.IsEmpty() && !f.Has(fdt.NC):
		return dst, Null
	case mask.HasDate() && v.IsEmpty():
	case mask != "":
		if t, err := f.Time(v); err == nil {
			return t.AppendFormat(dst, timeLayout(f)), String
		}
	case f.Format == fdt.Binary && f.Capacity() > MaxBinaryNumber:
		dst = append(dst, "0x"...)
		for range max(f.Length, 1) - len(v) {
			dst = append(dst, "00"...)
		}
		return hex.AppendEncode(dst, v), String
	}
	if n, ok := v.Int64(); ok && f.Scale == 0 && f.Format.IsSigned() {
		return strconv.AppendInt(dst, n, 10), Number
	}
	return append(dst, f.Decimal(v).StringFixed(int32(f.Scale))...), Number
}

func timeLayout(f *fdt.Field) string {
	switch mask := f.Calendar(); {
	case !mask.HasTime():
		return "2006-01-02"
	case !mask.HasDate():
		return "15:04:05"
	case f.Has(fdt.TZ):
		return "2006-01-02T15:04:05.999999Z"
	}
	return "2006-01-02T15:04:05.999999"
}

func appendFloat(dst []byte, v fdt.Value, length int) ([]byte, Kind) {
	switch x := v.Float64(length); {
	case math.IsInf(x, 1):
		return append(dst, "Infinity"...), String
	case math.IsInf(x, -1):
		return append(dst, "-Infinity"...), String
	case !math.IsNaN(x):
		notation := byte('f')
		if size := math.Abs(x); size >= 1e21 || size != 0 && size < 1e-6 {
			notation = 'e'
		}
		return strconv.AppendFloat(dst, x, notation, -1, 8*length), Number
	case bytes.Equal(v, fdt.AppendFloat(nil, math.Float64frombits(quietNaN), length)):
		return append(dst, "NaN"...), String
	}
	bits := make([]byte, length)
	copy(bits, v)
	return append(hex.AppendEncode(append(dst, nanWithBits...), bits), ')'), String
}

// RecordWriter is a [stream.Writer] that makes a document of each record.
type RecordWriter struct {
	out     Writer
	builder *Builder
}

// NewRecordWriter returns a writer of the records of table.
func NewRecordWriter(out Writer, table *fdt.Table) *RecordWriter {
	return &RecordWriter{out, NewBuilder(table)}
}

// Write implements [stream.Writer].
func (w *RecordWriter) Write(id isn.ISN, record *fdt.Record) error {
	return w.out.Write(w.builder.Build(id, record))
}

// Close implements [stream.Writer].
func (w *RecordWriter) Close() error { return w.out.Close() }

// Warnings implements [stream.Writer]. Documents lose nothing, so there are none.
func (w *RecordWriter) Warnings() []string { return nil }
