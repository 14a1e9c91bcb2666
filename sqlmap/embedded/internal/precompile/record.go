package precompile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// record is the variables that INCLUDE TABLE declares.
type record struct {
	name   string // "" for NO STRUCTURE
	fields []recordField
	rows   int // 0 unless it is an array
	level  int
}

type recordField struct {
	name     string
	typ      types.Type
	nullable bool
}

// anyLength is the room that a record gives to a value whose type has no limit.
const anyLength = 4000

// textLength returns how many characters the field has if it is held as text.
func (f recordField) textLength() int {
	switch kind := f.typ.Kind; {
	case kind == types.Date:
		return len("2006-01-02")
	case kind.IsClock():
		digits, _ := f.typ.Fraction()
		return len("15:04:05") + min(digits, 1) + digits
	case kind == types.Timestamp:
		return len("2006-01-02 15:04:05.000000")
	case kind.IsText():
		return cmp.Or(f.typ.Length, anyLength)
	}
	return anyLength
}

func (f recordField) bytes() int { return cmp.Or((f.typ.Length+7)/8, anyLength) }

func (d *directive) names() (names []string, err error) {
	for more := true; more; more = d.accept(",") {
		names = append(names, d.name())
	}
	if !d.accept(")") || slices.Contains(names, "") {
		return nil, errors.New("expected names with commas between, and a closing parenthesis")
	}
	return names, nil
}

func (u *unit) includeTable(d *directive) (string, error) {
	table := d.name()
	r := &record{name: table[strings.LastIndexByte(table, '.')+1:], level: 1}
	var columns, aliases []string
	var prefix, suffix string
	var err error
	for more := true; more && err == nil; {
		switch {
		case d.accept("("):
			columns, err = d.names()
		case d.accept("as", "("):
			aliases, err = d.names()
		case d.accept("as"):
			r.name = d.name()
		case d.accept("no", "structure"):
			r.name = ""
		case d.accept("number", "of", "rows"):
			r.rows, err = d.number("NUMBER OF ROWS", 32767)
		case d.accept("prefix"):
			prefix = d.name()
		case d.accept("suffix"):
			suffix = d.name()
		case d.accept("level"):
			r.level, err = d.number("LEVEL", 46)
		default:
			more = false
		}
	}
	if err == nil {
		r.fields, err = u.catalog.fields(table, columns)
	}
	switch {
	case err != nil:
		return "", err
	case r.name == "" && r.rows > 0:
		return "", errors.New("NUMBER OF ROWS needs a structure")
	case aliases != nil && len(aliases) != len(r.fields):
		return "", fmt.Errorf("there are %d aliases for %d columns", len(aliases), len(r.fields))
	}
	for i := range r.fields {
		if aliases != nil {
			r.fields[i].name = aliases[i]
		}
		r.fields[i].name = prefix + r.fields[i].name + suffix
	}
	return u.language.record(r), nil
}
