package browse

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/invertadb/inverta/internal/lazy"
)

// Operator is a way to compare a column with a value.
type Operator string

// The operators, as addresses name them.
const (
	Is       Operator = ""
	Starts   Operator = "starts" // as typed, in capitals, in small letters, or with a capital to each word
	Contains Operator = "contains"
	From     Operator = "from"
	To       Operator = "to"
	Empty    Operator = "empty"  // takes 1
	Stored   Operator = "stored" // the number of a Natural date or time, which may be an impossible one
)

// Filter is a condition on records. Of several values of its column, one that
// meets it is enough.
type Filter struct {
	Column   *Column
	Operator Operator
	Value    string
}

// Parameter returns the filter's name in an address, such as hired.from.
func (f Filter) Parameter() string {
	if f.Operator == Is {
		return f.Column.Key
	}
	return f.Column.Key + "." + string(f.Operator)
}

// Filter returns the filter that a parameter of an address stands for.
func (f *File) Filter(parameter, value string) (Filter, error) {
	key, operator, _ := strings.Cut(parameter, ".")
	c, err := f.Column(key)
	if err != nil {
		return Filter{}, err
	}
	filter := Filter{Column: c, Operator: Operator(operator), Value: value}
	if filter.Operator != Is || c.Kind != Text {
		filter.Value = strings.TrimSpace(value)
	}
	return filter, nil
}

// SearchPath returns the address of the records that pass some filters.
func (f *File) SearchPath(filters ...Filter) string {
	parameters := make([]string, len(filters))
	for i, filter := range filters {
		parameters[i] = url.QueryEscape(filter.Parameter()) + "=" + url.QueryEscape(filter.Value)
	}
	return f.Path + "?" + strings.Join(parameters, "&")
}

// where returns a WHERE clause for the master table, or nothing. The two ends of
// a range must hold for the same value.
func where(filters []Filter, dates dateReading) (string, error) {
	var conditions []string
	isRange := func(f Filter) bool { return f.Operator == From || f.Operator == To }
	for i, f := range filters {
		together := []Filter{f}
		if isRange(f) {
			inRange := func(other Filter) bool { return other.Column == f.Column && isRange(other) }
			if slices.ContainsFunc(filters[:i], inRange) {
				continue
			}
			together = slices.DeleteFunc(slices.Clone(filters), func(other Filter) bool { return !inRange(other) })
		}
		var terms []string
		for _, part := range together {
			term, err := part.condition(dates)
			if err != nil {
				return "", err
			}
			terms = append(terms, term)
		}
		condition := strings.Join(terms, " AND ")
		if f.Column.isArray() && f.Operator != Empty {
			condition = fmt.Sprintf("EXISTS (SELECT 1 FROM unnest(%[1]s) AS elements (%[1]s) WHERE %s)", f.Column.sql(), condition)
		}
		if f.Column.Repeats() {
			condition = "SEQNO(0) IN (SELECT SEQNO(0) FROM " + qualifiedName(f.Column.Table.relation) + " WHERE " + condition + ")"
		}
		conditions = append(conditions, condition)
	}
	if conditions == nil {
		return "", nil
	}
	return "\nWHERE " + strings.Join(conditions, "\n  AND "), nil
}

// condition returns the filter as SQL on its column's table, or on an element of an array.
func (f Filter) condition(dates dateReading) (string, error) {
	c := f.Column
	last := f.Value
	if _, err := time.Parse(time.DateOnly, f.Value); err == nil && c.Kind == Timestamp { // a day stands for all its moments
		last += " 23:59:59.999999"
	}
	switch f.Operator {
	case Is:
		if last == f.Value {
			return c.comparison("=", f.Value, dates)
		}
		from, fromErr := c.comparison(">=", f.Value, dates)
		to, toErr := c.comparison("<=", last, dates)
		return from + " AND " + to, cmp.Or(fromErr, toErr)
	case From:
		return c.comparison(">=", f.Value, dates)
	case To:
		return c.comparison("<=", last, dates)
	case Empty:
		if f.Value != "1" {
			return "", Invalid("%s takes only 1, not %q", f.Parameter(), f.Value)
		}
		return c.emptiness(dates)
	case Stored:
		return c.storedAs(f.Value)
	case Starts, Contains:
		if c.Kind != Text {
			return "", Invalid("%s is not text: search it for a value or a range", c.Label)
		}
		if f.Operator == Contains {
			return like(c.sql()+" ILIKE", "%", f.Value), nil
		}
		var terms []string
		for _, start := range spellings(f.Value) {
			terms = append(terms, like(c.sql()+" LIKE", "", start))
		}
		return "(" + strings.Join(terms, " OR ") + ")", nil
	}
	return "", Invalid("%q is no way to search; use one of starts, contains, from, to, empty, stored", f.Operator)
}

func (c *Column) comparison(operator, value string, dates dateReading) (string, error) {
	literal, err := c.literal(value)
	if dates == byNumber && c.isNatural() {
		literal = c.numberOf(c.source.Kind + " " + literal)
	}
	return c.operand(c.sql(), dates) + " " + operator + " " + literal, err
}

func (c *Column) emptiness(dates dateReading) (string, error) {
	if c.Repeats() || c.source == nil {
		return "", Invalid("%s cannot be searched for being empty", c.Label)
	}
	switch absent := c.value(nil, false); {
	case c.isArray():
		return "COALESCE(cardinality(" + c.sql() + "), 0) = 0", nil
	case c.Kind == Text:
		return "(" + c.sql() + " IS NULL OR " + c.sql() + " = '')", nil
	case absent.Null:
		return c.operand(c.sql(), dates) + " IS NULL", nil
	default:
		return c.comparison("=", absent.Text, dates)
	}
}

// like returns the rest of a LIKE for values that have a text after before.
func like(left, before, text string) string {
	escaped := strings.NewReplacer(`\`, `\\`, "%", `\%`, "_", `\_`).Replace(text)
	condition := left + " " + quote(before+escaped+"%")
	if escaped != text {
		condition += ` ESCAPE '\'`
	}
	return condition
}

func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

var numberPattern = lazy.Regexp(`^[-+]?((\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?|\.\d+)([eE][-+]?\d+)?$`)

// literal returns what a user typed as a value of the column in SQL.
func (c *Column) literal(text string) (string, error) {
	switch c.Kind {
	case Number, Float:
		if !numberPattern().MatchString(text) {
			return "", Invalid("%s takes a number such as 1250.50, not %q", c.Label, text)
		}
		number := strings.ReplaceAll(text, ",", "")
		if c.Kind == Float { // as its own type, in which 0.1 is another number
			return quote(number), nil
		}
		return number, nil
	case Binary:
		digits := strings.TrimPrefix(text, "0x")
		if strings.Trim(digits, "0123456789abcdefABCDEF") != "" {
			return "", Invalid("%s takes hexadecimal digits, not %q", c.Label, text)
		}
		return "X" + quote(strings.Repeat("0", len(digits)%2)+digits), nil
	case Date:
		if _, err := time.Parse(time.DateOnly, text); err != nil {
			return "", Invalid("%s takes a date such as 1999-12-31, not %q", c.Label, text)
		}
	}
	return quote(text), nil
}

// spellings returns the ways in which files have what someone types. Each is a
// range of an inverted list, where a search that ignores case would read all of it.
func spellings(text string) []string {
	lower := strings.ToLower(text)
	capitalised := []rune(lower)
	for i, r := range capitalised {
		if i == 0 || !unicode.IsLetter(capitalised[i-1]) {
			capitalised[i] = unicode.ToUpper(r)
		}
	}
	all := []string{text, strings.ToUpper(text), lower, string(capitalised)}
	slices.Sort(all)
	return slices.Compact(all)
}
