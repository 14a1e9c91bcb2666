package browse

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/valuecodec"
	"github.com/invertadb/inverta/isn"
)

// Record is what a user may read of a record.
type Record struct {
	ISN   isn.ISN
	Items []Item
	// Related leads to the records that it refers to, and to those that refer to it.
	Related []Related
}

// Item is a Part with what a record has there.
type Item struct {
	*Part
	Values      []Value  // of a column; exactly one unless it is a list
	Items       []Item   // of a group
	Occurrences [][]Item // of a PE group
}

// Related is a search along a foreign key.
type Related struct {
	*Link
	Incoming bool
	Path     string
}

// Record reads a record, and with withHex also gives the bytes of its values.
func (v *Visit) Record(f *File, id isn.ISN, withHex bool) (*Record, error) {
	var fields []*fdt.Field // all
	if !f.Whole {
		fields = fieldsOf(f.Columns)
	}
	r, err := v.read(f, id, fields)
	if err != nil {
		return nil, err
	}
	r.withLinks, r.withHex = true, withHex
	record := &Record{ISN: id, Items: r.items(f.outline, r.whole())}
	for _, link := range f.Links {
		if path := r.follow(link, 0, 0); path != "" {
			record.Related = append(record.Related, Related{Link: link, Path: path})
		}
	}
	for _, link := range f.Referrers {
		if filters := r.matching(link.Key, link.Columns, fdt.At{}); filters != nil {
			record.Related = append(record.Related, Related{Link: link, Incoming: true, Path: link.From.SearchPath(filters...)})
		}
	}
	return record, nil
}

// Bytes returns one value of a text or large field: as it is stored, or the bytes
// of a BYTEA. The subscripts of a rotated column count, whatever at says.
func (v *Visit) Bytes(f *File, id isn.ISN, c *Column, at fdt.At) ([]byte, error) {
	field := c.Field()
	if field == nil || !field.Format.IsText() {
		return nil, Invalid("%s holds nothing to download", c.Label)
	}
	r, err := v.read(f, id, []*fdt.Field{field})
	if err != nil {
		return nil, err
	}
	stored, present := r.stored.Value(field, c.place(at))
	if !present {
		return nil, NotFound("record %d of %s has no such value of %s", id, f.Name, c.Label)
	}
	if c.Kind != Bytes {
		return stored, nil
	}
	content, err := hex.AppendDecode(nil, fdt.TrimBlanks(stored))
	if err != nil { // some program has stored what is no BYTEA
		return stored, nil
	}
	return content, nil
}

func (v *Visit) read(f *File, id isn.ISN, fields []*fdt.Field) (*recordReader, error) {
	reader, err := v.view.Reader(f.stored)
	if err != nil {
		return nil, err
	}
	stored, found, err := reader.ReadFields(id, fields)
	if err != nil {
		return nil, err
	}
	if !found {
		return nil, NotFound("%s has no record %d", f.Name, id)
	}
	return &recordReader{file: f, isn: id, stored: stored}, nil
}

// place returns where the column's value is for a row.
func (c *Column) place(row fdt.At) fdt.At {
	return fdt.At{PE: cmp.Or(c.source.Rotated.PE, row.PE), MU: cmp.Or(c.source.Rotated.MU, row.MU)}
}

// recordReader takes the values of columns out of a stored record.
type recordReader struct {
	file               *File
	isn                isn.ISN
	stored             fdt.Compressed
	withLinks, withHex bool
}

// holder is where the fields of a row are: the record, or an occurrence of a PE group.
type holder struct {
	pe     int
	stored fdt.Compressed
}

func (r *recordReader) whole() holder { return holder{stored: r.stored} }

func (r *recordReader) occurrences(group *fdt.Field) (all []holder) {
	for list := r.stored.List(group, 0); list.Len() > 0; {
		all = append(all, holder{len(all) + 1, list.Next()})
	}
	return all
}

func (r *recordReader) items(parts []*Part, in holder) []Item {
	items := make([]Item, len(parts))
	for i, part := range parts {
		items[i].Part = part
		switch {
		case part.Column != nil:
			items[i].Values = r.values(part.Column, in)
		case part.Periodic:
			for _, occurrence := range r.occurrences(part.field) {
				items[i].Occurrences = append(items[i].Occurrences, r.items(part.Parts, occurrence))
			}
		default:
			items[i].Items = r.items(part.Parts, in)
		}
	}
	return items
}

// allValues returns those of a column in all occurrences.
func (r *recordReader) allValues(c *Column) (values []Value) {
	group := c.Field().Periodic()
	if group == nil || c.source.Rotated.PE != 0 {
		return r.values(c, r.whole())
	}
	for _, occurrence := range r.occurrences(group) {
		values = append(values, r.values(c, occurrence)...)
	}
	return values
}

func (r *recordReader) values(c *Column, in holder) (values []Value) {
	field, at := c.Field(), c.place(fdt.At{PE: in.pe})
	if c.isArray() {
		return []Value{r.array(c, at.PE)}
	}
	if c.isRotated() {
		stored, present := r.stored.Value(field, at)
		return []Value{r.value(c, at, stored, present)}
	}
	stored, present := in.stored.Slot(field.Slot())
	if !field.Has(fdt.MU) {
		return []Value{r.value(c, at, stored, present)}
	}
	for list := fdt.ListOf(stored); list.Len() > 0; {
		at.MU++
		values = append(values, r.value(c, at, list.Next(), true))
	}
	return values
}

// array returns one as SQL writes it, since only that shows its NULLs and dimensions.
func (r *recordReader) array(c *Column, pe int) Value {
	var elements []fdt.Value
	for list := r.stored.List(c.Field(), pe); list.Len() > 0; {
		elements = append(elements, list.Next())
	}
	var shape fdt.Value
	if c.source.Shape != nil {
		shape, _ = r.stored.Value(c.source.Shape, fdt.At{PE: pe})
	}
	each := func(show func(*fdt.Field, fdt.Value) string) string {
		texts := make([]string, len(elements))
		for i, element := range elements {
			texts[i] = show(c.Field(), element)
		}
		return strings.Join(texts, " · ")
	}
	text, notNull, err := c.source.ArrayText(elements, shape)
	v := Value{Text: text, Kind: Other, Null: !notNull}
	if err != nil {
		v = Value{Text: each((*fdt.Field).Text), Kind: Other, Problem: "not a valid " + strings.ToLower(c.source.Type)}
	}
	if r.withHex {
		v.Hex = each(hexOf)
	}
	return v
}

func (r *recordReader) value(c *Column, at fdt.At, stored fdt.Value, present bool) Value {
	v := c.value(stored, present)
	if v.Size > 0 {
		v.Download = fmt.Sprintf("%s/%d/%s", r.file.Path, r.isn, url.PathEscape(c.Key))
		if at != (fdt.At{}) {
			v.Download += fmt.Sprintf("?pe=%d&mu=%d", at.PE, at.MU)
		}
	}
	if r.withHex && (present || !c.Field().Has(fdt.NC)) {
		v.Hex = hexOf(c.Field(), stored)
	}
	if r.withLinks && !v.IsEmpty() && v.Problem == "" {
		v.Link = r.linkOf(c, at, v)
	}
	return v
}

// linkOf leads along a foreign key or, from a descriptor, to the records with the same value.
func (r *recordReader) linkOf(c *Column, at fdt.At, v Value) string {
	for _, link := range r.file.Links {
		if slices.Contains(link.Columns, c) {
			return r.follow(link, at.PE, at.MU)
		}
	}
	if c.Listed() && !c.Unique() && !v.IsBytes() {
		return r.file.SearchPath(Filter{Column: c, Value: v.Text})
	}
	return ""
}

// follow returns the address of the record that a row refers to, if it has all of the key.
func (r *recordReader) follow(link *Link, pe, mu int) string {
	filters := r.matching(link.Columns, link.Key, fdt.At{PE: pe, MU: mu})
	if filters == nil {
		return ""
	}
	return link.To.SearchPath(filters...) + "&_single=1"
}

// matching returns filters by which theirs equal the record's own columns, or nil
// if one of those has no value.
func (r *recordReader) matching(own, theirs []*Column, row fdt.At) (filters []Filter) {
	for i, c := range own {
		v := Value{Text: strconv.FormatUint(uint64(r.isn), 10)}
		if c != r.file.ISN {
			if c.Repeats() && row == (fdt.At{}) {
				return nil
			}
			v = c.value(r.stored.Value(c.Field(), c.place(row)))
		}
		if v.IsEmpty() || v.Problem != "" {
			return nil
		}
		filters = append(filters, Filter{Column: theirs[i], Value: v.Text})
	}
	return filters
}

// hexOf returns a text as it is stored, and a number as a raw unload has it.
func hexOf(field *fdt.Field, stored fdt.Value) string {
	const mostBytes = 256
	if !field.Format.IsText() {
		shape := valuecodec.Shape{Format: field.Format, Length: field.Length, Bare: field.Length == 0}
		if codec, err := valuecodec.New(field, shape, valuecodec.Architecture{}); err == nil {
			if raw, err := codec.Encode(nil, stored); err == nil {
				stored = raw
			}
		}
	}
	if len(stored) > mostBytes {
		return fmt.Sprintf("% X …", []byte(stored[:mostBytes]))
	}
	return fmt.Sprintf("% X", []byte(stored))
}

// IsEmpty reports whether the record has nothing at the item.
func (item Item) IsEmpty() bool {
	return len(item.Occurrences) == 0 &&
		!slices.ContainsFunc(item.Values, func(v Value) bool { return !v.IsEmpty() }) &&
		!slices.ContainsFunc(item.Items, func(inner Item) bool { return !inner.IsEmpty() })
}

// AppendJSON appends items as an object, in which appendValue writes each value.
func AppendJSON(dst []byte, items []Item, appendValue func(Value, []byte) []byte) []byte {
	dst = append(dst, '{')
	for i, item := range items {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = append(AppendJSONString(dst, item.Name), ':')
		switch {
		case item.List:
			dst = appendArray(dst, item.Values, appendValue)
		case item.Column != nil:
			dst = appendValue(item.Values[0], dst)
		case item.Periodic:
			dst = appendArray(dst, item.Occurrences, func(occurrence []Item, dst []byte) []byte { return AppendJSON(dst, occurrence, appendValue) })
		default:
			dst = AppendJSON(dst, item.Items, appendValue)
		}
	}
	return append(dst, '}')
}

func appendArray[T any](dst []byte, elements []T, appendElement func(T, []byte) []byte) []byte {
	dst = append(dst, '[')
	for i, element := range elements {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = appendElement(element, dst)
	}
	return append(dst, ']')
}
