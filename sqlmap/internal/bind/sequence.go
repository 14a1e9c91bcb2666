package bind

import (
	"context"
	"slices"
	"strconv"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/counter"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Counters draws from sequences, for the connection that runs a statement.
type Counters interface {
	Next(ctx context.Context, c *catalog.Catalog, s *catalog.Sequence) (int64, error)
	Move(ctx context.Context, c *catalog.Catalog, s *catalog.Sequence, to counter.State) error
	Read(c *catalog.Catalog, s *catalog.Sequence) (counter.State, error)
	// Current returns what the connection has last drawn from a sequence.
	Current(s *catalog.Sequence) (int64, error)
	// Latest returns the sequence from which it has last drawn.
	Latest(c *catalog.Catalog) (*catalog.Sequence, error)
}

// sequenceFunction is a function whose first argument names a sequence.
type sequenceFunction struct {
	// needs has the privileges of which the user must have one.
	needs []catalog.Privilege
	// params come after the sequence, and all but the first may be left out.
	params []types.Type
	apply  func(env *expr.Env, on drawing, args []types.Value) (types.Value, error)
}

// drawing is what a sequenceFunction works on.
type drawing struct {
	Counters
	catalog  *catalog.Catalog
	sequence *catalog.Sequence
}

var sequenceFunctions = map[string]sequenceFunction{
	"nextval":                {needs: []catalog.Privilege{catalog.Usage, catalog.Update}, apply: nextValue},
	"currval":                {needs: []catalog.Privilege{catalog.Usage, catalog.Select}, apply: currentValue},
	"setval":                 {needs: []catalog.Privilege{catalog.Update}, params: []types.Type{types.BigIntType, types.BooleanType}, apply: setValue},
	"pg_sequence_last_value": {needs: []catalog.Privilege{catalog.Select, catalog.Usage}, apply: lastValue},
}

func nextValue(env *expr.Env, on drawing, _ []types.Value) (types.Value, error) {
	n, err := on.Next(env.Context, on.catalog, on.sequence)
	return types.NewInt(n), err
}

func currentValue(_ *expr.Env, on drawing, _ []types.Value) (types.Value, error) {
	n, err := on.Current(on.sequence)
	return types.NewInt(n), err
}

func setValue(env *expr.Env, on drawing, args []types.Value) (types.Value, error) {
	return args[0], on.Move(env.Context, on.catalog, on.sequence, counter.State{Last: args[0].Int(), Called: len(args) == 1 || args[1].Bool()})
}

func lastValue(_ *expr.Env, on drawing, _ []types.Value) (types.Value, error) {
	state, err := on.Read(on.catalog, on.sequence)
	if !state.Called {
		return types.Null, err
	}
	return types.NewInt(state.Last), err
}

// run applies the function to a sequence, if the user may.
func (f sequenceFunction) run(run *expr.Env, env Env, s *catalog.Sequence, args []types.Value) (types.Value, error) {
	allowed := func(p catalog.Privilege) bool { return env.Catalog.Allowed(env.User, p, s, "") }
	if !slices.ContainsFunc(f.needs, allowed) {
		return types.Null, env.Catalog.Require(env.User, f.needs[0], s, "")
	}
	return f.apply(run, drawing{env.Library, env.Catalog, s}, args)
}

// sequenceCall binds a call of a function about sequences, and returns nil for any other.
func (b *callBinder) sequenceCall(node *syntax.Call, s *scope) expr.Expr {
	name, env := node.Name.Name, b.Env
	f, known := sequenceFunctions[name]
	signature := &expr.Function{Name: name, Result: types.BigIntType, Volatility: expr.Volatile}
	switch {
	case b.Library == nil:
		return nil
	case name == "lastval":
		signature.Apply = func(run *expr.Env, _ []types.Value) (types.Value, error) {
			latest, err := env.Library.Latest(env.Catalog)
			if err != nil {
				return types.Null, err
			}
			return sequenceFunctions["currval"].run(run, env, latest, nil)
		}
	case name == "pg_get_serial_sequence":
		signature.Params, signature.Result, signature.Volatility = []types.Type{types.TextType, types.TextType}, types.TextType, expr.Stable
		signature.Apply = func(_ *expr.Env, args []types.Value) (types.Value, error) {
			return env.ownedSequence(args[0].Text(), args[1].Text())
		}
	case !known:
		return nil
	default:
		signature.Params, signature.Optional = append([]types.Type{types.TextType}, f.params...), max(len(f.params)-1, 0)
		return b.callOnSequence(f, signature, node.Args, s)
	}
	return must(b.build.CallOneOf([]*expr.Function{signature}, b.expressions.exprs(node.Args, s)))
}

// callOnSequence looks the sequence up now if a string names it, and otherwise at each call.
func (b *callBinder) callOnSequence(f sequenceFunction, signature *expr.Function, nodes []syntax.Expr, s *scope) expr.Expr {
	env := b.Env
	var fixed *catalog.Sequence
	var args []expr.Expr
	if len(nodes) > 0 {
		if text, is := SequenceString(nodes[0]); is {
			b.at(nodes[0])
			fixed = must(asSequence(b.relation(must(syntax.ParseObjectName(text)))))
			b.noteUse(fixed, "")
			args = append(args, expr.NewConstant(types.NewText(text)))
		} else {
			args = append(args, must(b.build.Cast(b.expressions.expr(nodes[0], s), types.TextType)))
		}
		args = append(args, b.expressions.exprs(nodes[1:], s)...)
	}
	signature.Apply = func(run *expr.Env, args []types.Value) (_ types.Value, err error) {
		named := fixed
		if named == nil {
			if named, err = env.sequenceNamed(args[0].Text()); err != nil {
				return types.Null, err
			}
		}
		return f.run(run, env, named, args[1:])
	}
	return must(b.build.CallOneOf([]*expr.Function{signature}, args))
}

// SequenceString returns the string that an argument is, with or without a cast to regclass.
func SequenceString(node syntax.Expr) (text string, is bool) {
	if cast, is := node.(*syntax.Cast); is && cast.Type.Name == "regclass" {
		node = cast.Operand
	}
	literal, is := node.(*syntax.Literal)
	if !is || literal.Kind != syntax.StringLiteral {
		return "", false
	}
	return literal.Text, true
}

func asSequence(r catalog.Relation) (*catalog.Sequence, error) {
	if s, is := r.(*catalog.Sequence); is {
		return s, nil
	}
	return nil, sqlerr.New(sqlerr.WrongObjectType, "%s is not a sequence", r.Head().QualifiedName)
}

func (env Env) relationNamed(text string) (catalog.Relation, error) {
	name, err := syntax.ParseObjectName(text)
	if err != nil {
		return nil, sqlerr.New(sqlerr.InvalidName, "%s is not a name", types.Excerpt(text))
	}
	r, err := env.Catalog.Find(env.User, env.Catalog.Qualify(env.Schema, name.Schema, name.Name))
	return env.Catalog.Target(r), err
}

// sequenceNamed returns the sequence with a name, or with the ID that the text is.
func (env Env) sequenceNamed(text string) (*catalog.Sequence, error) {
	if id, err := strconv.ParseUint(text, 10, 64); err == nil {
		if s := env.Catalog.SequenceByID(catalog.ID(id)); s != nil {
			return s, nil
		}
		return nil, sqlerr.New(sqlerr.UndefinedTable, "there is no sequence with the OID %d", id)
	}
	r, err := env.relationNamed(text)
	if err != nil {
		return nil, err
	}
	return asSequence(r)
}

// ownedSequence returns the name of the sequence that a column owns, or NULL.
func (env Env) ownedSequence(table, column string) (types.Value, error) {
	r, err := env.relationNamed(table)
	if err != nil {
		return types.Null, err
	}
	c, err := r.Head().FindColumn(column)
	if t, is := r.(*catalog.Table); is && err == nil {
		if s := env.Catalog.SequenceOf(t, c); s != nil {
			return types.NewText(syntax.Name{Schema: s.Schema, Name: s.Name}.String()), nil
		}
	}
	return types.Null, err
}

// drawn returns the default of a column that only draws from a sequence. An
// identity column needs no privilege on that.
func (b *binding) drawn(c *catalog.Column) expr.Expr {
	env, s := b.Env, b.Catalog.SequenceByID(c.Default.Sequence)
	if s == nil || b.Library == nil {
		fail(sqlerr.ObjectNotInState, "the sequence of column %s cannot be used here", c.Name)
	}
	if c.Generated != "" {
		env.User = catalog.DBA
	}
	f := sequenceFunctions["nextval"]
	signature := &expr.Function{
		Name: "nextval", Params: []types.Type{types.TextType}, Result: types.BigIntType, Volatility: expr.Volatile,
		Apply: func(run *expr.Env, _ []types.Value) (types.Value, error) { return f.run(run, env, s, nil) },
	}
	call := must(b.build.CallOneOf([]*expr.Function{signature}, []expr.Expr{expr.NewConstant(types.NewText(s.String()))}))
	return must(b.build.Assignable(call, c.Type, c.Name))
}

// refuseIdentity fails if only its sequence may give a column a value.
func refuseIdentity(c *catalog.Column) {
	if c.Generated == catalog.Always {
		check(sqlerr.New(sqlerr.GeneratedAlways, "column %s is GENERATED ALWAYS, and can only be given its DEFAULT", c.Name).
			WithHint("an INSERT can say OVERRIDING SYSTEM VALUE"))
	}
}

// sequenceSource shows a sequence as one row.
func (b *relationBinder) sequenceSource(s *catalog.Sequence) *source {
	env := b.Env
	rows := &logical.Generate{Title: s.String(), Rows: func(_ *expr.Env, _ []types.Value, yield func([]types.Value) bool) error {
		state, err := env.Library.Read(env.Catalog, s)
		if err == nil {
			yield([]types.Value{types.NewInt(state.Last), types.NewInt(0), types.NewBool(state.Called)})
		}
		return err
	}}
	for _, c := range s.Columns {
		rows.Columns = append(rows.Columns, b.newColumn(c.Name, c.Type))
	}
	return sourceOf(rows, relationTable(s, func(i int) expr.Expr { return rows.Columns[i] }), nil)
}
