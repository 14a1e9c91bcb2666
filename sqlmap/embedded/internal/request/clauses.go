package request

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// This file takes the clauses about the program's storage out of a statement.

// clause reads such a clause.
type clause struct {
	tokens Tokens
	next   int
}

func (c *clause) accept(words ...string) bool {
	found := c.tokens.Have(c.next, words...)
	if found {
		c.next += len(words)
	}
	return found
}

// host reads a host variable without an indicator.
func (c *clause) host() (int, error) {
	t := c.tokens.At(c.next)
	if t.Kind != Host {
		return 0, unexpected(t, "a host variable")
	}
	c.next++
	return number(t), nil
}

func (c *clause) list() (refs []Ref, err error) {
	for more := true; more; more = c.accept(",") {
		if t := c.tokens.At(c.next); t.Kind != Host {
			return nil, unexpected(t, "a host variable")
		}
		ref, last := refAt(c.tokens, c.next)
		refs, c.next = append(refs, ref), last+1
	}
	return refs, nil
}

func (c *clause) acceptDescriptor() bool {
	return c.accept("using", "sql", "descriptor") || c.accept("using", "descriptor") || c.accept("sql", "descriptor") || c.accept("descriptor")
}

// rows reads what follows INTO, USING or BULK.
func (c *clause) rows(bulk bool) (rows *Rows, err error) {
	rows = &Rows{Bulk: bulk}
	listed := bulk && c.accept("(")
	if c.acceptDescriptor() {
		rows.Descriptor, err = c.host()
		return rows, err
	}
	if rows.List, err = c.list(); err != nil {
		return nil, err
	}
	if listed && !c.accept(")") {
		return nil, unexpected(c.tokens.At(c.next), ")")
	}
	if bulk && c.accept("start") {
		rows.Start, err = c.host()
	}
	if err == nil && bulk && c.accept("rows") {
		rows.Count, err = c.host()
	}
	if err != nil || !c.acceptDescriptor() {
		return rows, err
	}
	if len(rows.List) > 1 || bulk && rows.Count == 0 {
		return nil, sqlerr.New(sqlerr.SyntaxError, "a descriptor goes with one buffer, and after BULK with ROWS")
	}
	rows.Buffer, rows.List = rows.List[0].Value, nil
	rows.Descriptor, err = c.host()
	return rows, err
}

// replace returns the tokens with one in the place of those read since start, and their line ends.
func (c *clause) replace(start int, t Token) Tokens {
	t.Space = " " + strings.Repeat("\n", strings.Count(c.tokens[start:c.next].String(), "\n"))
	return slices.Concat(c.tokens[:start], Tokens{t}, c.tokens[c.next:])
}

// isBulk tells the keyword from a name.
func isBulk(tokens Tokens, i int) bool {
	return tokens.At(i).Is("bulk") && tokens.At(i+1).Kind == Host || tokens.Have(i, "bulk", "(") && tokens.At(i+2).Kind == Host
}

func (r *Request) takeSource(tokens Tokens) (_ Tokens, err error) {
	bulk := len(tokens) - 1
	for bulk >= 0 && !isBulk(tokens, bulk) {
		bulk--
	}
	start := tokens.Index("using")
	switch {
	case r.Verb == "insert":
		start = bulk
	case bulk < 0 && tokens.Index("descriptor") < 0:
		return tokens, nil // a list of values is the engine's to read
	}
	if start < 0 {
		return tokens, nil
	}
	c := clause{tokens, max(start, bulk) + 1}
	if r.Source, err = c.rows(bulk >= 0); err != nil {
		return nil, err
	}
	if c.next < len(tokens) {
		return nil, unexpected(tokens[c.next], "the end of the statement")
	}
	if r.Verb == "open" && bulk >= 0 {
		return nil, sqlerr.New(sqlerr.SyntaxError, "OPEN takes no BULK")
	}
	return tokens[:start], nil
}

// targetStart returns the position of the word that starts a target, or -1.
func targetStart(tokens Tokens) int {
	fetch := tokens.At(0).Is("fetch")
	for i, t := range tokens {
		if isBulk(tokens, i) || t.Is("into") && tokens.At(i+1).Kind == Host || t.Is("into", "using") && fetch {
			return i
		}
	}
	if tokens.Have(0, "next", "stamp") && tokens.At(len(tokens)-1).Kind == Host {
		return len(tokens) - 2 // its INTO is optional
	}
	return -1
}

func (r *Request) takeTarget(tokens Tokens) (_ Tokens, err error) {
	start := targetStart(tokens)
	if start < 0 {
		return tokens, nil
	}
	c := clause{tokens, start + 1}
	if r.Target, err = c.rows(tokens[start].Is("bulk")); err != nil {
		return nil, err
	}
	if r.Target.Bulk || r.Target.List == nil {
		return c.replace(start, Token{}), nil
	}
	// The engine still gets an INTO, by which it knows the statement for what it is.
	// Its targets all have indicators, since only the runtime knows whether the real ones do.
	names := make([]string, len(r.Target.List))
	for i := range names {
		names[i] = fmt.Sprintf(":target%[1]d :indicator%[1]d", i+1)
	}
	return c.replace(start+1, Token{Kind: Word, Text: strings.Join(names, ", ")}), nil
}

// takeDescriptions reads the descriptors of DESCRIBE, and those of PREPARE, which
// the Adabas SQL Server manual has before FROM and that of IDMS at the end.
func (r *Request) takeDescriptions(tokens Tokens) (Tokens, error) {
	side, first := "output", 1
	if r.Verb == "describe" && tokens.At(1).Is("input", "output") {
		side, first = strings.ToLower(tokens[1].Text), 2
	}
	if r.Verb == "prepare" && tokens.Index("from") < 0 || tokens.At(2).Is("as", "(") {
		return tokens, nil
	}
	from := tokens.Index("from")
	start := slices.IndexFunc(tokens[1:], func(t Token) bool { return t.Is("into", "using", "describe") }) + 1
	if start == 0 && r.Verb == "prepare" {
		return tokens, nil
	}
	if start <= first {
		return nil, sqlerr.New(sqlerr.SyntaxError, "%s needs a statement, and INTO or USING DESCRIPTOR with an SQLDA", tokens[0].Text)
	}
	identity, areas, rest := tokens[first:start], tokens[start:], Tokens(nil)
	if from > start {
		areas, rest = tokens[start:from], tokens[from:]
	} else if from > 0 {
		identity = tokens[first:from]
	}
	if err := r.readAreas(identity, areas, side); err != nil || r.Verb == "describe" {
		return nil, err
	}
	return slices.Concat(tokens[:start], rest), nil
}

func (r *Request) readAreas(identity, areas Tokens, side string) error {
	seen := make(map[string]bool)
	for _, t := range areas {
		switch {
		case t.Is("input", "output"):
			side = strings.ToLower(t.Text)
		case t.Kind == Host && seen[side]:
			return sqlerr.New(sqlerr.SyntaxError, "a statement takes one SQLDA for OUTPUT and one for INPUT")
		case t.Kind == Host:
			seen[side] = true
			describe := slices.Concat(Tokens{{Word, "DESCRIBE", ""}, {Word, side, " "}}, identity)
			r.Descriptions = append(r.Descriptions, Description{templateOf(describe), number(t)})
		case !t.Is("into", "using", "describe", "sql", "descriptor", "names", ","):
			return unexpected(t, "an SQLDA")
		}
	}
	if last := areas.At(len(areas) - 1); last.Kind != Host && !last.Is("names") || len(seen) == 0 {
		return unexpected(Token{}, "an SQLDA")
	}
	return nil
}
