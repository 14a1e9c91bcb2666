package formatbuffer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/lazy"
)

// Item is a stretch of a buffer between commas, without its blanks.
type Item struct {
	Text   string
	Offset int
}

// Split returns the items of a format or search buffer, up to its period.
func Split(text string) (items []Item, err error) {
	var item []byte
	start, depth, quoted := 0, 0, false
	for i := range len(text) {
		switch c := text[i]; {
		case c == '\'':
			quoted = !quoted
		case quoted:
		case c == ' ' || c == '\t' || c == '\n' || c == '\r':
			continue
		case c == '(':
			depth++
		case c == ')':
			depth--
		case depth == 0 && (c == ',' || c == '.'):
			if len(item) > 0 {
				items = append(items, Item{string(item), start})
			} else if c == ',' || len(items) > 0 {
				return nil, &Error{Response: Syntax, Subcode: 5, Offset: i, Err: errors.New("an element is missing")}
			}
			item, start = item[:0], i+1
			if c == '.' {
				return items, nil
			}
			continue
		}
		item = append(item, text[i])
	}
	if quoted {
		return nil, &Error{Response: Syntax, Subcode: 3, Offset: start, Err: errors.New("a literal is not closed")}
	}
	return nil, &Error{Response: Syntax, Subcode: 1, Offset: len(text), Err: errors.New("it must end with a period")}
}

// Lookup returns the field with a short name, which may be in the wrong case.
func Lookup(table *fdt.Table, name string) *fdt.Field {
	return cmp.Or(table.Short(name), table.Short(strings.ToUpper(name)))
}

type parser struct {
	*Buffer
	table  *fdt.Table
	items  []Item
	listed map[listedKey]int // how many values of an MU field were named without an index
}

type listedKey struct {
	field *fdt.Field
	pe    span
	role  role // the values and their lengths are counted apart
}

// Parse reads a format buffer for the records of a table.
func Parse(text string, table *fdt.Table, options Options) (*Buffer, error) {
	items, err := Split(text)
	if err != nil {
		return nil, err
	}
	p := parser{Buffer: &Buffer{options: options, formats: make([]format, 1), updated: make(map[*fdt.Field]bool)}, table: table, items: items}
	for len(p.items) > 0 {
		item := p.items[0]
		p.items = p.items[1:]
		if err := p.element(item); err != nil {
			if _, placed := errors.AsType[*Error](err); !placed {
				err = &Error{Response: Content, Offset: item.Offset, Err: err}
			}
			return nil, err
		}
	}
	for _, f := range p.formats {
		for _, e := range f.elements {
			e.guarded = slices.ContainsFunc(f.elements, func(o *element) bool { return o.role == nullRole && o.field == e.field })
		}
	}
	return p.Buffer, nil
}

const index = `(?:\d+|N)(?:-(?:\d+|N))?`

var (
	blanks     = lazy.Regexp(`(?i)^(\d+)X$`)
	series     = lazy.Regexp(`^([A-Za-z]\w)-([A-Za-z]\w)$`)
	named      = lazy.Regexp(`(?i)^([A-Z]\w)([CSLD]?)(` + index + `)?(?:\((` + index + `)\))?([CSLD]?)(?:\((\d+|\*),(\d+)(?:,(\d+))?\))?$`)
	editMask   = lazy.Regexp(`(?i)^E(\d\d?)$`)
	indicators = map[string]role{"C": countRole, "S": nullRole, "L": lengthRole, "D": daylightRole}
)

// maxElements bounds what series and groups expand to.
const maxElements = 1 << 16

func (p *parser) add(e *element) error {
	f := &p.formats[len(p.formats)-1]
	f.elements = append(f.elements, e)
	if len(f.elements) > maxElements {
		return fmt.Errorf("it has more than %d elements", maxElements)
	}
	return nil
}

func (p *parser) element(item Item) error {
	text := item.Text
	if match := named().FindStringSubmatch(text); match != nil {
		return p.fieldElement(item, match)
	}
	if match := series().FindStringSubmatch(text); match != nil {
		return p.series(item, match[1], match[2])
	}
	switch count := blanks().FindStringSubmatch(text); {
	case count != nil:
		return p.literal(item, strings.Repeat(" ", min(number(count[1]), 256)))
	case len(text) > 1 && text[0] == '\'' && text[len(text)-1] == '\'':
		return p.literal(item, strings.ReplaceAll(text[1:len(text)-1], "''", "'"))
	case text[0] == '(' && text[len(text)-1] == ')':
		return p.startFormat(text[1 : len(text)-1])
	case strings.EqualFold(text, "C"):
		return p.add(&element{role: compressedRole, offset: item.Offset})
	}
	return &Error{Response: Syntax, Subcode: 5, Offset: item.Offset, Err: fmt.Errorf("%q is not an element; fields go by their short names", text)}
}

func number(digits string) int {
	n, _ := strconv.ParseInt(digits, 10, 32) // too many digits give the highest number
	return int(n)
}

func (p *parser) literal(item Item, text string) error {
	encoded, err := p.options.Encoding.Encode(nil, []byte(text))
	if err == nil && (len(encoded) < 1 || len(encoded) > 255) {
		err = errors.New("a literal or a run of blanks has 1 to 255 bytes")
	}
	return cmp.Or(err, p.add(&element{role: literalRole, offset: item.Offset, literal: encoded}))
}

func (p *parser) lookup(item Item, name string) (*fdt.Field, error) {
	f := Lookup(p.table, name)
	switch {
	case f == nil:
		return nil, &Error{Response: Content, Subcode: 4, Offset: item.Offset, Err: fmt.Errorf("the file has no field %s", name)}
	case f.Kind == fdt.Reference:
		return nil, fmt.Errorf("%s is a constraint, and has no value", f)
	}
	return f, nil
}

func (p *parser) series(item Item, firstName, lastName string) error {
	first, err := p.lookup(item, firstName)
	if err != nil {
		return err
	}
	final, err := p.lookup(item, lastName)
	if err != nil {
		return err
	}
	from, to := slices.Index(p.table.Fields(), first), slices.Index(p.table.Fields(), final)
	if from < 0 || to < from || first.IsGroup() || final.IsGroup() {
		return fmt.Errorf("%s to %s is not a series of elementary fields", first, final)
	}
	return p.plain(item, slices.DeleteFunc(slices.Clone(p.table.Fields()[from:to+1]), (*fdt.Field).IsGroup), nil)
}

// plain adds fields in their standard form, to the buffer or to the element for
// their PE occurrences.
func (p *parser) plain(item Item, fields []*fdt.Field, within *element) (err error) {
	for _, f := range fields {
		if f.Has(fdt.MU) || f.Periodic() != nil && within == nil {
			return &Error{Response: Content, Subcode: 6, Offset: item.Offset, Err: fmt.Errorf("%s repeats, and must be named with its occurrences", f)}
		}
		e := &element{offset: item.Offset, field: f}
		if e.value, err = NewConverter(f, Overrides{}, p.options); err != nil {
			return err
		}
		p.updated[f] = true
		if within != nil {
			within.members = append(within.members, e)
		} else if err := p.add(e); err != nil {
			return err
		}
	}
	return nil
}

func parseSpan(text string) (s span, err error) {
	if text == "" {
		return s, nil
	}
	from, to, ranged := strings.Cut(strings.ReplaceAll(strings.ToUpper(text), "N", "n"), "-")
	if !ranged {
		to = from
	}
	for _, end := range []struct {
		text string
		n    *int
	}{{from, &s.from}, {to, &s.to}} {
		*end.n = number(end.text)
		if end.text == "n" {
			*end.n = last
		} else if *end.n < 1 || *end.n > fdt.MaxOccurrences {
			return s, fmt.Errorf("occurrence %s is outside 1 to %d", end.text, fdt.MaxOccurrences)
		}
	}
	if s.to != last && (s.from == last || s.from > s.to) {
		return s, fmt.Errorf("occurrences %s do not ascend", text)
	}
	return s, nil
}

func (p *parser) fieldElement(item Item, match []string) (err error) {
	e := &element{offset: item.Offset, role: indicators[strings.ToUpper(match[2]+match[5])]}
	if e.field, err = p.lookup(item, match[1]); err != nil {
		return err
	}
	if e.field.Kind == fdt.Sub || e.field.Kind == fdt.Super {
		if e.derived, err = descriptors.New(e.field); err != nil {
			return err
		}
	}
	if err := p.readIndexes(e, match[3], match[4]); err != nil {
		return &Error{Response: Content, Subcode: 6, Offset: item.Offset, Err: err}
	}
	if match[7] != "" {
		if e.segment, err = parseSegment(match[6], match[7], match[8]); err != nil {
			return &Error{Response: Content, Subcode: 35, Offset: item.Offset, Err: err}
		}
	}
	var overrides Overrides
	for ; len(p.items) > 0; p.items = p.items[1:] {
		if mask := editMask().FindStringSubmatch(p.items[0].Text); mask != nil {
			e.mask = cmp.Or(number(mask[1]), -1)
		} else if !overrides.Take(p.items[0].Text) {
			break
		}
	}
	if e.role == valueRole && e.field.IsGroup() {
		return p.group(item, e, overrides)
	}
	if err := p.shape(e, overrides); err != nil {
		return err
	}
	p.updated[e.field] = p.updated[e.field] || e.role == valueRole || e.role == nullRole
	return p.add(e)
}

func (p *parser) readIndexes(e *element, outer, inner string) (err error) {
	if e.periodic() == nil && inner == "" {
		outer, inner = "", outer
	}
	if e.pe, err = parseSpan(outer); err != nil {
		return err
	}
	if e.mu, err = parseSpan(inner); err != nil {
		return err
	}
	switch {
	case outer != "" && e.periodic() == nil, inner != "" && (e.multiple() == nil || e.role == countRole):
		return fmt.Errorf("%s has no such occurrences", e.field)
	case inner == "" && e.multiple() != nil && (e.role == valueRole || e.role == lengthRole):
		if p.listed == nil {
			p.listed = make(map[listedKey]int)
		}
		key := listedKey{e.field, e.pe, e.role}
		p.listed[key]++
		e.mu, e.listed = span{p.listed[key], p.listed[key]}, e.role == valueRole
	}
	return nil
}

func (p *parser) group(item Item, e *element, overrides Overrides) error {
	switch {
	case overrides != Overrides{} || e.mask != 0 || e.segment != nil:
		return fmt.Errorf("the group %s can have no length or format", e.field)
	case e.pe == span{}:
		return p.plain(item, e.field.Members(), nil)
	}
	e.role = occurrencesRole
	return cmp.Or(p.plain(item, e.field.Members(), e), p.add(e))
}

// shape checks that an element suits its field, and gives it its converter.
func (p *parser) shape(e *element, overrides Overrides) (err error) {
	f, suits := e.field, true
	number := func(length int, format fdt.Format) *fdt.Field {
		return &fdt.Field{Name: f.Name, Length: length, Format: format}
	}
	switch {
	case e.role == countRole:
		f, suits = number(1, fdt.Binary), f.Has(fdt.MU|fdt.PE) || f.Periodic() != nil
	case e.role == nullRole:
		f, suits = number(2, fdt.Fixed), f.Has(fdt.NC)
	case e.role == lengthRole:
		f, suits = number(4, fdt.Binary), f.Format.IsText()
	case e.role == daylightRole:
		f, suits = number(2, fdt.Fixed), f.Has(fdt.TZ)
	case e.segment != nil:
		suits = f.Has(fdt.LA|fdt.LB) && e.segment.length > 0 && e.segment.length <= maxLength
	case e.mask != 0:
		return p.shapeEdited(e, overrides)
	}
	switch {
	case !suits:
		return fmt.Errorf("the element does not suit %s", e.field.Definition())
	case overrides.length > maxLength:
		return fmt.Errorf("a length is at most %d", maxLength)
	}
	if e.segment != nil || e.role == lengthRole {
		if err := p.shapeWhole(e); err != nil {
			return err
		}
	}
	e.value, err = NewConverter(f, overrides, p.options)
	return err
}
