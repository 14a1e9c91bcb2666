package expr

import (
	"slices"

	"github.com/invertadb/inverta/internal/collation"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// A collation is part of a text's type. COLLATE is a Cast that changes nothing
// else, so sorts, windows, MIN and MAX find the order in their vectors, and the
// planner, which does not see through such a cast, leaves the column's list alone.

// codePointOrders are PostgreSQL's names for the order that text has by itself.
var codePointOrders = []string{"C", "POSIX", "ucs_basic"}

// Collate returns e COLLATE name, where the name is that of a code page.
func (b *Builder) Collate(e Expr, name string) (Expr, error) {
	if slices.Contains(codePointOrders, name) {
		name = "utf-8"
		if e.Type().Collation == nil && (!isUntyped(e) || isNull(e)) {
			return e, nil
		}
	}
	if name == "default" {
		return b.collated(e, nil), nil
	}
	order, err := collation.Lookup(name)
	if err != nil {
		return nil, sqlerr.New(sqlerr.UndefinedObject, "there is no collation %q", name).
			WithHint(`a collation is "C", ebcdic, or a code page such as cp273`)
	}
	e = b.Settle(e)
	if !e.Type().Kind.IsText() {
		return nil, sqlerr.New(sqlerr.DatatypeMismatch, "COLLATE applies to text, not to %s", e.Type())
	}
	return b.collated(e, order), nil
}

// Labelled gives a text the order of the labels of an enumerated type.
func (b *Builder) Labelled(e Expr, labels []string) Expr {
	return b.collated(e, collation.OfLabels(labels))
}

// Unlabelled returns a value of an enumerated type as a plain text, and anything else as it is.
func (b *Builder) Unlabelled(e Expr) Expr {
	if e.Type().Collation.HasLabels() {
		return b.collated(e, nil)
	}
	return e
}

// keepsLabels has the functions that give one of their arguments. To any other a label is a text.
var keepsLabels = dialect.NewWords("coalesce nullif greatest least ifnull nvl")

// collated gives a text an order, or with nil takes its order away. It keeps anything else.
func (b *Builder) collated(e Expr, order *collation.Order) Expr {
	t := e.Type()
	if !t.Kind.IsText() || t.Collation == order {
		return e
	}
	if cast, ok := e.(*Cast); ok && onlyCollates(cast.Arg.Type(), t) {
		e = cast.Arg
	}
	t.Collation = order
	return b.cast(e, t, Lossless)
}

// onlyCollates reports whether two types differ in their collations, and in nothing else.
func onlyCollates(from, to types.Type) bool {
	differ := from.Collation != to.Collation
	from.Collation = to.Collation
	return differ && from == to
}

// collationOf returns the order that any of the expressions has, or nil.
func collationOf(exprs ...Expr) (*collation.Order, error) {
	var found types.Type
	for _, e := range exprs {
		switch t := e.Type(); {
		case t.Collation == nil:
		case found.Collation == nil:
			found = t
		case found.Collation != t.Collation:
			return nil, collationsDiffer(found, t)
		}
	}
	return found.Collation, nil
}

func collationsDiffer(a, b types.Type) error {
	return sqlerr.New(sqlerr.CollationMismatch, "the collations %s and %s do not go together", a.Collation, b.Collation).
		WithHint("give both values the same COLLATE")
}
