package precompile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/embedded/internal/hostvar"
	"github.com/invertadb/inverta/sqlmap/embedded/internal/request"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// checker finds the faults in a statement that need not wait for the program to run.
type checker struct {
	unit *unit
	// created has the tables that the program defines, which the catalog may lack or have in another form.
	created map[string]bool
}

// note is told of every statement before any is checked.
func (c *checker) note(s *statement) {
	tokens := s.tokens
	if c.unit.options.Mode.Grammar.ResultTables && (tokens.At(0).Is("declare") || tokens.At(0).Is("select") && tokens.At(2).Is("(")) {
		c.created[nameIn(tokens.At(1))] = true
	}
	for i, t := range tokens {
		if !tokens.At(0).Is("create", "alter", "rename") || !t.Is("table", "view", "synonym", "snapshot", "to") {
			continue
		}
		for tokens.At(i+1).Is("description", "if", "not", "exists") {
			i++
		}
		if tokens.At(i + 2).Is(".") {
			i += 2
		}
		c.created[nameIn(tokens.At(i+1))] = true
	}
	delete(c.created, "")
}

func (c *checker) check(s *statement, bound request.Tokens, bindings []binding) error {
	requests, err := request.Parse(bound.String())
	if err != nil {
		return err
	}
	r := &requests[0]
	if err := c.checkStorage(r, bindings); err != nil {
		return err
	}
	for _, d := range r.Descriptions {
		text, _ := render(d.Statement, bindings)
		if _, err := syntax.Parse(text, c.unit.options.Mode); err != nil {
			return err
		}
	}
	if r.Statement == nil {
		return nil
	}
	text, declared := render(r.Statement, bindings)
	if r.Source != nil {
		text += r.SourceClause(max(len(r.Source.List), 1))
	}
	parsed, err := syntax.Parse(text, c.unit.options.Mode)
	if err == nil {
		err = c.checkRows(r, parsed.Statement)
	}
	if err == nil && c.unit.options.Check {
		err = c.checkNames(s, r, text, declared)
	}
	if e, is := errors.AsType[*sqlerr.Error](err); is {
		line, _ := e.Pos.LineColumn(text)
		if mode, found := strings.CutPrefix(e.Hint, "SET SQLMODE "); found {
			e = e.WithHint("--mode %s", mode)
		}
		return placedError{place{s.file, s.line + line - 1}, e}
	}
	return err
}

// render returns a statement as the engine will get it, and the types of its parameters.
func render(template request.Template, bindings []binding) (text string, declared []types.Type) {
	for _, part := range template {
		text += part.Text + part.Written.Text
		switch {
		case part.Ref.Value == 0:
		case part.Role == request.Name || part.Role == request.NewName:
			text += "'name'"
		default:
			text, declared = text+"?", append(declared, sqlTypeOf(bindings[part.Ref.Value-1].typ))
		}
	}
	return text, declared
}

func sqlTypeOf(t hostvar.Type) types.Type {
	switch {
	case t.Kind == hostvar.Integer && t.Scale == 0:
		return types.IntegerType
	case t.IsExact():
		return types.FreeDecimalType
	case t.Kind == hostvar.Float:
		return types.DoubleType
	}
	return types.UnknownType
}

// checkStorage checks what each variable is used for.
func (c *checker) checkStorage(r *request.Request, bindings []binding) error {
	for _, part := range r.Statement {
		if part.Ref.Value == 0 || part.Role != request.Name && part.Role != request.NewName {
			continue
		}
		if v := bindings[part.Ref.Value-1]; !v.typ.IsText() {
			return fmt.Errorf("%s stands for a name, and so must hold text", v.name)
		}
	}
	for _, rows := range []*request.Rows{r.Source, r.Target} {
		switch {
		case rows == nil:
		case rows.Bulk && !c.unit.options.Mode.Grammar.Additions:
			return fmt.Errorf("mode %s has no BULK; use --mode %s", c.unit.options.Mode.Name, dialect.IDMS.Name)
		case rows.Descriptor > 0:
			if err := c.unit.requireExtension("an SQLDA"); err != nil {
				return err
			}
		}
	}
	if r.Target == nil {
		return nil
	}
	for _, ref := range r.Target.List {
		for _, n := range []int{ref.Value, ref.Indicator} {
			if n > 0 && bindings[n-1].readOnly != "" {
				return fmt.Errorf("%s cannot receive a value: %s", bindings[n-1].name, bindings[n-1].readOnly)
			}
		}
	}
	return nil
}

// checkRows refuses a statement whose rows would go nowhere.
func (c *checker) checkRows(r *request.Request, tree syntax.Statement) error {
	switch tree := tree.(type) {
	case *syntax.Query:
		if r.Verb == "call" {
			return errors.New("the row of a CALL would go nowhere; write SELECT with INTO, FROM the procedure")
		}
		if r.Target == nil && !tree.Unnamed && !c.unit.options.Mode.Grammar.ResultTables {
			return errors.New("a SELECT needs INTO with host variables, or else a cursor")
		}
	case *syntax.DeclareCursor:
		if r.Target != nil {
			return errors.New("the query of a cursor takes no INTO; that belongs to its FETCH")
		}
	case *syntax.Copy:
		return errors.New("COPY cannot be embedded")
	}
	return nil
}

// checkNames checks a statement against the catalog.
func (c *checker) checkNames(s *statement, r *request.Request, text string, declared []types.Type) error {
	aboutData := slices.Contains([]string{"select", "with", "insert", "update", "delete"}, r.Verb) || r.DeclaresQuery
	if !aboutData || slices.ContainsFunc(s.tokens, func(t request.Token) bool { return t.Kind == request.Word && c.created[nameIn(t)] }) {
		return nil
	}
	d, err := c.unit.catalog.describe(text, declared)
	if err == nil && r.Target != nil && r.Target.List != nil && len(r.Target.List) != len(d.Columns) {
		c.unit.warn(s.place, "the query has %d columns, and INTO has %d host variables", len(d.Columns), len(r.Target.List))
	}
	return err
}
