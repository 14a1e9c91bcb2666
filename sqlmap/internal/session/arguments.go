package session

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Arguments are the values of a statement's parameters.
type Arguments struct {
	Positional []types.Value
	// Named come before the session's host variables.
	Named map[string]types.Value
	// Bulk is the array of a bulk INSERT.
	Bulk [][]types.Value
}

// variables is the host variables of a session, as INTO left them.
type variables map[string]types.Value

// resolve returns a value for each parameter of a statement.
func (all variables) resolve(st *Statement, given Arguments) ([]types.Value, error) {
	if len(given.Positional) == len(st.Params) {
		return given.Positional, nil
	}
	args, rest := make([]types.Value, len(st.Params)), given.Positional
	for i, name := range st.Params {
		v, found := given.Named[name]
		if !found {
			v, found = all[name]
		}
		switch {
		case found:
			args[i] = v
		case len(rest) > 0:
			args[i], rest = rest[0], rest[1:]
		case name != "":
			return nil, sqlerr.New(sqlerr.UndefinedParameter, "the host variable :%s has no value", name)
		default:
			return nil, wrongCount(st, given)
		}
	}
	if len(rest) > 0 {
		return nil, wrongCount(st, given)
	}
	return args, nil
}

func wrongCount(st *Statement, given Arguments) error {
	err := sqlerr.New(sqlerr.WrongParameterCount, "the statement has %d parameters, but %d values were given", len(st.Params), len(given.Positional))
	if len(given.Positional) == 0 {
		return sqlerr.NoArguments.Of(err)
	}
	return err
}

// text returns what a name, a string or a host variable says; "" for nil.
func (x *execution) text(specifier *syntax.Specifier) string {
	switch {
	case specifier == nil:
		return ""
	case specifier.Variable == nil:
		return specifier.Text
	case specifier.Variable.Index >= len(x.args) || x.args[specifier.Variable.Index].IsNull():
		return ""
	}
	return types.TrimBlanks(x.args[specifier.Variable.Index].String())
}

// using returns the values of a USING clause, which may be nil.
func (x *execution) using(clause *syntax.Using) (values []types.Value, err error) {
	if clause == nil {
		return nil, nil
	}
	if clause.Descriptor != "" {
		return nil, errNoDescriptorAreas
	}
	cat, err := x.conn.catalog()
	if err != nil {
		return nil, err
	}
	bound, err := bind.Values(x.conn.bindEnv(x.ctx, cat, x.statement), clause.Values)
	if err != nil {
		return nil, err
	}
	env, values := x.newEnv(), make([]types.Value, len(bound))
	for i, node := range clause.Values {
		switch param, plain := node.(*syntax.Param); {
		case !plain:
			values[i], err = expr.Evaluate(env, bound[i])
		case param.Indicator == nil || x.args[param.Indicator.Index].String()[0] != '-':
			values[i] = x.args[param.Index]
		}
		if err != nil {
			return nil, err
		}
	}
	return values, nil
}

// integer evaluates a count or a position.
func (x *execution) integer(node syntax.Expr) (int, error) {
	values, err := x.using(&syntax.Using{Values: []syntax.Expr{node}})
	if err != nil {
		return 0, err
	}
	v, err := expr.Convert(nil, values[0], types.IntegerType, expr.Lossless)
	if err == nil && v.IsNull() {
		err = sqlerr.New(sqlerr.NullNotAllowed, "a count or a position cannot be NULL")
	}
	if err != nil {
		return 0, sqlerr.Locate(err, node.Pos())
	}
	return int(v.Int()), nil
}

// adjustArguments applies indicators, and takes bytes for text where text is wanted.
func (x *execution) adjustArguments(head *logical.Header) error {
	replace := func(i int, v types.Value) {
		x.args = slices.Clone(x.args)
		x.args[i] = v
	}
	for i, v := range x.args {
		if v.Kind() == types.Bytea && head.Params[i].Kind.IsText() {
			replace(i, types.NewText(v.Text()))
		}
	}
	for param, indicator := range head.Indicators {
		v, err := expr.Convert(nil, x.args[indicator], types.BigIntType, expr.Lossless)
		if err != nil {
			return err
		}
		if !v.IsNull() && v.Int() < 0 {
			replace(param, types.Null)
		}
	}
	return nil
}

// assign gives the last of some rows to host variables.
func (x *execution) assign(targets []syntax.HostVariable, rows *types.Batch) {
	if rows.Len == 0 || len(targets) == 0 {
		return
	}
	if len(targets) < len(rows.Cols) {
		x.warn(sqlerr.Warning, "the row has %d columns, but INTO names %d host variables", len(rows.Cols), len(targets))
	}
	for i, target := range targets[:min(len(targets), len(rows.Cols))] {
		v := rows.Cols[i].Value(rows.Len - 1)
		if t := rows.Cols[i].Type; t.Filled && v.Kind() == types.Binary { // only its type knows of the zeros at its start
			v = types.NewBytea(t.Pad(v.Text()))
		}
		x.session.variables[target.Name] = v
		if v.IsNull() && target.Indicator == "" && x.conn.settings.dialect.NullNeedsIndicator {
			x.object("NULL for :" + target.Name + ", which has no indicator")
		}
		indicator := int64(0)
		if target.Indicator != "" {
			if v.IsNull() {
				indicator = -1
			} else if v.IsNaN() {
				indicator = -2 // the special NULL
			}
			x.session.variables[target.Indicator] = types.NewInt(indicator)
		}
	}
}
