package syntax

import (
	"unicode/utf8"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// Limits of a statement.
const (
	MaxLength     = 16 << 20 // in bytes
	MaxDepth      = 2000     // of the tree; each operator in a chain counts, except AND and OR
	MaxListLength = 250_000  // of any list: IN values, VALUES rows, ORed conditions
	MaxNameLength = 128      // in characters
	MaxParams     = 65535
)

// Parse parses one statement, which may end with a semicolon.
func Parse(text string, d *dialect.Dialect) (*Parsed, error) { return ParseMapped(text, d, nil) }

// ParseMapped is Parse with other schemas in the place of some that qualify the names of tables.
func ParseMapped(text string, d *dialect.Dialect, schemas map[string]string) (*Parsed, error) {
	return parse(text, d, func(p *parser) *Parsed {
		p.schemas = schemas
		parsed := &Parsed{Text: text}
		for p.accept(";") {
		}
		p.defining = p.at("create") || p.at("alter")
		if p.tok.kind != tokEnd {
			parsed.Statement = p.statement()
		}
		if p.accept(";") {
			for p.accept(";") {
			}
			if p.tok.kind != tokEnd {
				p.fail(p.here(), "only one statement can stand here")
			}
		}
		parsed.Params, parsed.Ignored, parsed.Warnings = p.params, p.ignored, p.warnings
		parsed.Tables, parsed.Lowered, parsed.Twins = p.mentioned, p.lowered, p.twins
		for i := range p.params {
			if p.numbered && !p.written[i] {
				parsed.Skipped = append(parsed.Skipped, i)
			}
		}
		return parsed
	})
}

// ParseExpr parses an expression, such as the text of a default or a check.
func ParseExpr(text string, d *dialect.Dialect) (Expr, error) {
	return parse(text, d, func(p *parser) Expr { return p.operators.expr() })
}

// ParseName parses the name of a table, with or without its schema.
func ParseName(text string, d *dialect.Dialect) (Name, error) {
	return parse(text, d, func(p *parser) Name { return p.names.name() })
}

// ParseQuery parses a query, such as the text of a view.
func ParseQuery(text string, d *dialect.Dialect) (*Query, error) {
	return parse(text, d, func(p *parser) *Query { return p.queries.query() })
}

// ParseDomain returns the column that a domain's text defines. In its checks, VALUE
// and the domain's name stand for the column, unless they name a function.
func ParseDomain(text string, d *dialect.Dialect, domain, column string) (*ColumnDef, error) {
	spelt, l := QuoteName(column), lexer{text: text, mainframe: d.MainframeNames}
	inCheck := false
	for t, next := l.next(), l.next(); t.kind != tokEnd; t, next = next, l.next() {
		named := (t.text == domain || t.text == "value") && (t.kind == tokWord || t.kind == tokQuoted)
		if inCheck && named && !next.is("(") {
			spelt += " " + QuoteName(column)
		} else {
			spelt += " " + text[t.start:t.end]
		}
		inCheck = inCheck || t.is("check") || t.is("constraint")
	}
	return parse(spelt, d, func(p *parser) *ColumnDef { return p.columns.column(false) })
}

type failure struct{ err error }

func parse[T any](text string, d *dialect.Dialect, rule func(*parser) T) (result T, err error) {
	if err := checkText(text); err != nil {
		return result, err
	}
	defer func() {
		if r := recover(); r != nil {
			f, ok := r.(failure)
			if !ok {
				panic(r)
			}
			err = f.err
		}
	}()
	p := newParser(text, d)
	p.advance()
	parsed := rule(p)
	if p.tok.kind != tokEnd {
		p.unexpected("the end of the statement", clauseWords...)
	}
	if p.into != nil && p.array != nil {
		p.fail(p.array.At, "BULK can stand only in the first SELECT of a statement that is a query")
	}
	if p.into != nil {
		p.fail(p.targets[0].At, "INTO can stand only in the first SELECT of a statement that is a query")
	}
	return parsed, nil
}

var clauseWords = []string{"from", "where", "group", "having", "order", "limit", "union", "join", "values", "returning"}

func tooLong() *sqlerr.Error {
	return sqlerr.New(sqlerr.ProgramLimitExceeded, "the statement is longer than %d MB", MaxLength>>20)
}

func checkText(text string) error {
	if len(text) > MaxLength {
		return tooLong().WithHint("split it, or pass long values as parameters")
	}
	if utf8.ValidString(text) {
		return nil
	}
	offset := 0
	for {
		r, size := utf8.DecodeRuneInString(text[offset:])
		if r == utf8.RuneError && size <= 1 {
			return sqlerr.New(sqlerr.CharacterNotInRepertoire, "the byte 0x%02X is not UTF-8", text[offset]).
				WithHint("convert the statement to UTF-8").At(sqlerr.Pos(offset + 1))
		}
		offset += size
	}
}
