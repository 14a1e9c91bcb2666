package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// A value of an enumerated type is a text whose collation is the order of the labels.

// tableOf shows the rows of a table, with labels and EBCDIC texts in their order.
func (b *binding) tableOf(t *catalog.Table, rows *logical.Scan) *table {
	item := tableOf(t, rows)
	for _, c := range item.columns {
		if enum := b.Catalog.EnumOf(c.source); enum != nil {
			c.value = b.build.Labelled(c.value, enum.Labels)
		} else if c.source.EBCDIC {
			c.value = must(b.build.InEBCDIC(c.value))
		}
	}
	return item
}

// enumCast returns a cast to an enumerated type, or nil if the name is that of none.
func (b *binding) enumCast(operand expr.Expr, to syntax.TypeName) expr.Expr {
	if to.Type != types.UnknownType {
		return nil
	}
	schema := b.Schema
	if b.view != nil {
		schema = b.view.DefaultSchema
	}
	enum := b.Catalog.Domain(schema, to.Schema, to.Name)
	if enum == nil || !enum.Enum {
		return nil
	}
	if to.Array {
		return b.label(must(b.build.Cast(operand, types.ArrayOf(types.TextType))), enum)
	}
	return b.build.Labelled(b.label(must(b.build.Cast(b.build.Unlabelled(operand), types.TextType)), enum), enum.Labels)
}

// label returns a text or an array of texts, which fails unless it has only a type's labels.
func (b *binding) label(text expr.Expr, enum *catalog.Domain) expr.Expr {
	t := text.Type().Unbounded()
	check := &expr.Function{Name: enum.Name, Params: []types.Type{t}, Result: t}
	check.Apply = func(_ *expr.Env, args []types.Value) (types.Value, error) {
		given := args[:1]
		if t.Kind == types.Array {
			given = args[0].Elements()
		}
		for _, v := range given {
			if !v.IsNull() && !slices.Contains(enum.Labels, v.Text()) {
				return types.Null, NoLabel(enum, v.Text())
			}
		}
		return args[0], nil
	}
	return must(b.build.CallOneOf([]*expr.Function{check}, []expr.Expr{text}))
}

// NoLabel returns the error for a text that an enumerated type lacks.
func NoLabel(enum *catalog.Domain, text string) *sqlerr.Error {
	return sqlerr.New(sqlerr.InvalidTextRepresentation, "%s is not a label of type %s", types.Excerpt(text), enum.QualifiedName).WithSuggestion(text, enum.Labels)
}

// labelChecks keeps the columns of enumerated types to their labels.
func (b *binding) labelChecks(rows *logical.Scan) (checks []logical.Check) {
	for _, c := range rows.Columns {
		if enum := b.Catalog.EnumOf(c.Source); enum != nil { // it is the call that fails, with the text
			differs := must(b.build.Compare(expr.Distinct, b.label(c.Column, enum), c.Column))
			checks = append(checks, logical.Check{Violated: differs, Err: NoLabel(enum, "")})
		}
	}
	return checks
}

// isOrdered reports whether a value is a column with an order of its own, as [binding.tableOf] shows it.
func isOrdered(value expr.Expr, c logical.ScanColumn) bool {
	cast, is := value.(*expr.Cast)
	return is && c.Source != nil && (c.Source.Enum != 0 && cast.DataType.Collation.HasLabels() || c.Source.EBCDIC && cast.DataType.Collation != nil) && cast.Arg == expr.Expr(c.Column)
}
