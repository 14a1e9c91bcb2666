package expr

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Where an array type cannot describe a value, the value's text stands in, with a
// warning. In a mode with StrictArrays it has several dimensions, or is refused.

const dimensionsHint = "ARRAY[[1, 2], [3, 4]] has two dimensions, and so has this in mode POSTGRES"

// AsElement returns e as an element of an array. If it is an array itself, that is its text.
func (b *Builder) AsElement(e Expr) (Expr, error) {
	if e.Type().Kind != types.Array {
		return e, nil
	}
	if b.Dialect.StrictArrays {
		return nil, errArrayElement
	}
	b.Warn(sqlerr.New(sqlerr.Warning, "an array within an array is a text").WithHint(dimensionsHint))
	return b.asText(e), nil
}

// SubscriptOfTexts is Subscript for an array whose elements may stand for arrays.
// It applies one subscript at a time.
func (b *Builder) SubscriptOfTexts(e Expr, subscripts []Expr) (_ Expr, err error) {
	if !listsArrays(e) {
		return b.Subscript(e, subscripts...)
	}
	for _, subscript := range subscripts {
		if e, err = b.AsArray(e, textType); err != nil {
			return nil, err
		}
		if e, err = b.Subscript(e, subscript); err != nil {
			return nil, err
		}
	}
	return e, nil
}

// KeepNested returns what a cast to an array type makes of e if that is written
// with several dimensions, and otherwise nil.
func (b *Builder) KeepNested(e Expr) Expr {
	switch {
	case b.Dialect.StrictArrays:
		return nil
	case spellsNestedArray(e):
		b.Warn(sqlerr.New(sqlerr.Warning, "a constant with several dimensions stays a text").WithHint(dimensionsHint))
		return b.Settle(e)
	case listsArrays(e):
		return e
	}
	return nil
}

// splitNested reads a constant with several dimensions as an array of texts, and keeps any other e.
func (b *Builder) splitNested(e Expr) Expr {
	text, known := constantText(e)
	if !known || b.Dialect.StrictArrays || !types.IsNestedArray(text) {
		return e
	}
	b.Warn(sqlerr.New(sqlerr.Warning, "a constant with several dimensions is split at every comma").WithHint(dimensionsHint))
	return &Constant{types.SplitNestedArray(text), arrayType}
}

func spellsNestedArray(e Expr) bool {
	text, known := constantText(e)
	return known && types.IsNestedArray(text)
}

// listsArrays reports whether e is an ARRAY[...] with the text of an array among its items.
func listsArrays(e Expr) bool {
	isArrayText := func(v types.Value) bool { return v.Kind().IsText() && strings.HasPrefix(v.Text(), "{") }
	switch e := e.(type) {
	case *Constant:
		return e.Value.Kind() == types.Array && slices.ContainsFunc(e.Value.Elements(), isArrayText)
	case *Call:
		return e.Func == makeArray && slices.ContainsFunc(e.Args, func(item Expr) bool {
			return is(item, func(c *Constant) bool { return isArrayText(c.Value) }) ||
				is(item, func(c *Cast) bool { return c.Arg.Type().Kind == types.Array })
		})
	}
	return false
}

// constantText returns the text of a string constant.
func constantText(e Expr) (text string, known bool) {
	c, known := e.(*Constant)
	if !known || !c.Value.Kind().IsText() {
		return "", false
	}
	return c.Value.Text(), true
}

// MeetAsTexts reports whether there is an array among the expressions, and no array
// type is sure to hold them all. Their common type is then TEXT, of which it warns.
func (b *Builder) MeetAsTexts(exprs ...Expr) bool {
	hasArray := slices.ContainsFunc(exprs, func(e Expr) bool { return e.Type().Kind == types.Array })
	hasOther := slices.ContainsFunc(exprs, func(e Expr) bool {
		kind := e.Type().Kind
		return kind != types.Array && kind != types.Unknown && !kind.IsText()
	})
	if b.Dialect.StrictArrays || !hasArray || hasOther {
		return false
	}
	t, err := commonTypeOf(exprs)
	if err == nil && !slices.ContainsFunc(exprs, func(e Expr) bool { return !fitsArray(e, t) }) {
		return false
	}
	b.Warn(sqlerr.New(sqlerr.Warning, "an array is taken as a text, to match the values beside it").
		WithHint("cast them to one array type to compare them by their elements"))
	return true
}

// fitsArray reports whether every value of e converts to the array type t.
func fitsArray(e Expr, t types.Type) bool {
	text, known := constantText(e)
	if !known {
		return isNull(e) || !e.Type().Kind.IsText()
	}
	v, err := types.Parse(text, t.Unbounded())
	return err == nil && (v.LowerBound() == 1 || v.String() == text) // '007' is no vector
}

// arraysAsTexts converts all expressions to texts if they MeetAsTexts.
func (b *Builder) arraysAsTexts(exprs []Expr) []Expr {
	if !b.MeetAsTexts(exprs...) {
		return exprs
	}
	texts := make([]Expr, len(exprs))
	for i, e := range exprs {
		texts[i] = b.asText(e)
	}
	return texts
}
