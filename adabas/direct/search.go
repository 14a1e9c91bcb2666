package direct

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/formatbuffer"
	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/valuecodec"
	"github.com/invertadb/inverta/tablespace"
)

// searchParser reads a search buffer, and takes a value for each term from the
// value buffer. The connectors bind from S, the tightest, through N, O, D and R to Y.
type searchParser struct {
	*command
	items  []formatbuffer.Item
	values []byte
}

// term is a field compared with a value, or else other criteria.
type term struct {
	field      *fdt.Field
	occurrence int
	value      fdt.Value
	comparator nucleus.Comparator
	stated     bool // the comparator was written
	other      nucleus.Criteria
}

var (
	termName    = lazy.Regexp(`(?i)^([A-Z]\w)(\d*|S)$`)
	comparators = map[string]nucleus.Comparator{
		"EQ": nucleus.EQ, "NE": nucleus.NE, "LT": nucleus.LT, "LE": nucleus.LE, "GT": nucleus.GT, "GE": nucleus.GE,
		"=": nucleus.EQ, "<": nucleus.LT, ">": nucleus.GT,
	}
)

func (c *command) newSearchParser() (*searchParser, error) {
	items, err := formatbuffer.Split(c.Search)
	if err != nil {
		return nil, failure(adabas.ErrSearchSyntax, 0, "search buffer: %v", errors.Unwrap(err))
	}
	return &searchParser{c, items, c.Value}, nil
}

func (c *command) criteria() (nucleus.Criteria, error) {
	p, err := c.newSearchParser()
	if err != nil {
		return nil, err
	}
	criteria, err := p.joined("YRDO")
	return criteria, cmp.Or(err, p.end())
}

func (p *searchParser) end() error {
	if len(p.items) > 0 {
		p.ErrorOffset = p.items[0].Offset
		return failure(adabas.ErrSearchSyntax, 0, "search buffer, offset %d: %q cannot stand here", p.ErrorOffset, p.items[0].Text)
	}
	return nil
}

func (p *searchParser) accept(connector string) bool {
	found := len(p.items) > 0 && strings.EqualFold(p.items[0].Text, connector)
	if found {
		p.items = p.items[1:]
	}
	return found
}

// joined reads what the first of some connectors joins.
func (p *searchParser) joined(connectors string) (nucleus.Criteria, error) {
	if connectors == "" {
		return p.ranges()
	}
	var members []nucleus.Criteria
	for more := true; more; more = p.accept(connectors[:1]) {
		member, err := p.joined(connectors[1:])
		if err != nil {
			return nil, err
		}
		members = append(members, member)
	}
	switch {
	case len(members) == 1:
		return members[0], nil
	case connectors[0] == 'D' || connectors[0] == 'Y':
		return nucleus.And(members), nil
	case connectors[0] == 'O' && slices.ContainsFunc(members, func(m nucleus.Criteria) bool { return fieldOf(m) != fieldOf(members[0]) }):
		return nil, failure(adabas.ErrInvalidSearch, 0, "the connector O needs the same field on both sides; R joins different ones")
	}
	return nucleus.Or(members), nil
}

func fieldOf(criteria nucleus.Criteria) *fdt.Field {
	switch c := criteria.(type) {
	case nucleus.Match:
		return c.Field
	case nucleus.IsNull:
		return c.Field
	case nucleus.Not:
		return fieldOf(c.Criteria)
	}
	return nil
}

// ranges reads a value or a range, without what follows each N.
func (p *searchParser) ranges() (nucleus.Criteria, error) {
	first, match, err := p.span()
	if err != nil || first.other != nil {
		return first.other, err
	}
	for p.accept("N") {
		_, left, err := p.span()
		if err != nil {
			return nil, err
		}
		if left.Field != match.Field || len(left.Ranges) != 1 {
			return nil, failure(adabas.ErrInvalidSearch, 0, "the connector N needs a value or range of %s", match.Field)
		}
		match.Ranges = without(match.Field, match.Ranges, left.Ranges[0])
	}
	return match, nil
}

// without takes a gap out of some ranges.
func without(f *fdt.Field, ranges []nucleus.Range, gap nucleus.Range) (rest []nucleus.Range) {
	// tighter returns the bound that lets less through; side is 1 for low ones.
	tighter := func(own, edge *nucleus.Bound, side int) *nucleus.Bound {
		outside := &nucleus.Bound{Value: edge.Value, Exclusive: !edge.Exclusive}
		if own == nil {
			return outside
		} else if order := side * f.Compare(own.Value, edge.Value); order > 0 || order == 0 && own.Exclusive {
			return own
		}
		return outside
	}
	for _, r := range ranges {
		if gap.Low != nil {
			rest = append(rest, nucleus.Range{Low: r.Low, High: tighter(r.High, gap.Low, -1)})
		}
		if gap.High != nil {
			rest = append(rest, nucleus.Range{Low: tighter(r.Low, gap.High, 1), High: r.High})
		}
	}
	return rest
}

// span reads a term, or two that S joins.
func (p *searchParser) span() (first term, match nucleus.Match, err error) {
	if first, err = p.term(); err != nil || first.other != nil {
		return first, match, err
	}
	match = nucleus.Compare(first.field, first.comparator, first.value)
	match.Occurrence = first.occurrence
	if !p.accept("S") {
		return first, match, nil
	}
	last, err := p.term()
	switch {
	case err != nil:
	case last.field != first.field || last.occurrence != first.occurrence:
		err = failure(adabas.ErrInvalidSearch, 0, "both ends of a range must be of %s", first.field)
	case first.comparator != nucleus.EQ && first.comparator < nucleus.GT, last.comparator == nucleus.NE || last.comparator >= nucleus.GT:
		err = failure(adabas.ErrInvalidSearch, 0, "a range starts with GE or GT, and ends with LE or LT")
	}
	first.stated, match.Ranges = true, []nucleus.Range{{
		Low:  &nucleus.Bound{Value: first.value, Exclusive: first.comparator == nucleus.GT},
		High: &nucleus.Bound{Value: last.value, Exclusive: last.comparator == nucleus.LT},
	}}
	return first, match, err
}

func (p *searchParser) term() (t term, err error) {
	if len(p.items) == 0 {
		return t, failure(adabas.ErrSearchSyntax, 0, "the search buffer ends where a field should follow")
	}
	item := p.items[0]
	if name, saved := strings.CutPrefix(item.Text, "("); saved {
		s, err := p.list(ID(strings.TrimSuffix(name, ")")), UnknownList)
		p.items = p.items[1:]
		if err == nil {
			t.other = nucleus.Among{ISNs: s.set()}
		}
		return t, err
	}
	name := termName().FindStringSubmatch(item.Text)
	if name == nil {
		return t, p.end()
	}
	t.field = formatbuffer.Lookup(p.file.Table, name[1])
	if t.field == nil || t.field.IsGroup() || t.field.Kind == fdt.Reference {
		return t, &adabas.Error{Response: adabas.ErrInvalidSearch, Field: name[1], Message: name[1] + " is not a field or descriptor of " + p.file.String()}
	}
	t.occurrence, _ = strconv.Atoi(name[2]) // none is 0
	var overrides formatbuffer.Overrides
	for p.items = p.items[1:]; len(p.items) > 0; p.items = p.items[1:] {
		if comparator, is := comparators[strings.ToUpper(p.items[0].Text)]; is && !t.stated {
			t.comparator, t.stated = comparator, true
		} else if !overrides.Take(p.items[0].Text) {
			break
		}
	}
	if !strings.EqualFold(name[2], "S") {
		t.value, err = p.value(t.field, overrides)
		return t, err
	}
	indicator, err := p.value(&fdt.Field{Name: name[1], Format: fdt.Fixed, Length: 2}, overrides)
	if t.other = (nucleus.IsNull{Field: t.field}); indicator.IsEmpty() != (t.comparator == nucleus.NE) {
		t.other = nucleus.Not{Criteria: t.other}
	}
	return t, err
}

func (p *searchParser) value(f *fdt.Field, overrides formatbuffer.Overrides) (fdt.Value, error) {
	if f.Kind == fdt.Phonetic || f.Kind == fdt.Collation {
		f = f.Parts[0].Field()
	}
	converter, err := formatbuffer.NewConverter(f, overrides, p.Session.values)
	if err != nil {
		return nil, failure(adabas.ErrInvalidSearch, 0, "%s: %v", f, err)
	}
	v, size, err := converter.Decode(p.values)
	switch p.values = p.values[size:]; {
	case errors.Is(err, valuecodec.ErrShort):
		return nil, failure(ValueTooShort, 0, "the value buffer ends within the value for %s", f)
	case errors.Is(err, valuecodec.ErrInvalid):
		return nil, failure(adabas.ErrInvalidValue, 0, "the value for %s: %v", f, err)
	case err != nil && !errors.Is(err, valuecodec.ErrRounded):
		return nil, failure(adabas.ErrConversion, 0, "the value for %s: %v", f, err)
	}
	return v, nil
}

// extent reads the one value or range of L3 or L9. A value alone says where to
// start, and sets no limit.
func (c *command) extent(f *fdt.Field, direction tablespace.Direction) (e extent, err error) {
	if !c.hasSearch() {
		return e, nil
	}
	p, err := c.newSearchParser()
	if err != nil {
		return e, err
	}
	first, match, err := p.span()
	if err = cmp.Or(err, p.end()); err != nil {
		return e, err
	}
	if match.Field != f || len(match.Ranges) != 1 {
		return e, failure(adabas.ErrInvalidSearch, 0, "%s takes one value or range of %s", c.Command, f)
	}
	values := match.Ranges[0]
	if !first.stated && direction == tablespace.Ascending {
		values.High = nil
	} else if !first.stated {
		values.Low = nil
	}
	e.occurrence, e.start = first.occurrence, values.Low
	if direction == tablespace.Descending {
		e.start = values.High
	}
	e.source = c.Search[:strings.IndexByte(c.Search, '.')+1] + string(c.Value[:len(c.Value)-len(p.values)])
	e.first, err = c.reader.KeyRange(nucleus.Order{Descriptor: f, Range: values, Occurrence: first.occurrence})
	if first.stated {
		e.limits = e.first
	}
	return e, err
}

func (c *command) hasSearch() bool {
	text := strings.Trim(c.Search, " \x00")
	return text != "" && text[0] != '.'
}
