package syntax

import "strings"

// callParser parses calls of functions, and registers.
type callParser struct {
	*reader
	arguments *argumentParser
	names     *nameParser
	operators *operatorParser
	queries   *queryParser
}

// call parses the arguments of a function and what may follow them.
func (p *callParser) call(name Name) *Call {
	e := &Call{expression: expression{name.At}, Name: name}
	p.expect("(")
	switch {
	case p.accept("*"):
		e.Star = true
	case p.at(")"):
	case name.Schema != "" && (name.Name == "substring" || name.Name == "overlay"):
		e.Args = p.substringArguments(e)
	case name.Name == "make_interval":
		e.Args = p.intervalArguments()
	default:
		if name.Name == "count" && p.at("all") {
			p.limitation(p.here(), "COUNT with ALL")
		}
		e.Distinct = p.acceptAny("distinct", "all") == "distinct"
		e.Args = list(p.reader, p.operators.expr)
		e.OrderBy = p.queries.orderBy()
	}
	p.endList()
	if e.OrderBy == nil && p.accept("within", "group") {
		p.expect("(")
		e.OrderBy = p.queries.orderBy()
		if e.OrderBy == nil {
			p.unexpected("ORDER BY")
		}
		p.expect(")")
	}
	if p.accept("filter", "(") {
		p.expect("where")
		e.Filter = p.operators.expr()
		p.expect(")")
	}
	if p.at("over") && p.operandFollows() {
		p.advance()
		if p.at("(") {
			e.Over = p.window()
		} else {
			e.Over = &Window{At: p.here(), Base: p.names.ident()}
		}
	}
	return e
}

// register parses a function that is written without parentheses.
func (p *callParser) register() Expr {
	name := Name{At: p.here(), Name: p.advance().text}
	bare := name.Name == "user"
	if bare {
		name.Name = "current_user"
	}
	if p.at("(") {
		return p.call(name)
	}
	return &Call{expression: expression{name.At}, Name: name, IsUser: bare}
}

// The functions that the registers of Adabas D, and those after the CURRENT of IDMS, stand for.
var (
	bareRegisters = map[string]string{
		"date": "current_date", "time": "current_time", "timestamp": "current_timestamp",
		"stamp": "stamp", "usergroup": "usergroup", "sysdba": "sysdba", "localsysdba": "sysdba", "pi": "pi",
	}
	currentRegisters = map[string]string{
		"date": "current_date", "time": "current_time", "timestamp": "current_timestamp", "timezone": "current_timezone",
		"database": "current_database", "schema": "current_schema", "sqlid": "current_schema",
	}
)

// modeRegister returns nil if the word at hand starts no register of the mode's own.
func (p *callParser) modeRegister() Expr {
	at := p.here()
	switch {
	case p.grammar.BareRegisters:
		return p.bareRegister()
	case !p.grammar.CurrentRegisters:
	case p.accept("group"):
		return call(at, "usergroup")
	case p.at("current") && currentRegisters[p.peek().text] != "":
		p.advance()
		return call(at, currentRegisters[p.advance().text])
	}
	return nil
}

func (p *callParser) bareRegister() Expr {
	at := expression{p.here()}
	switch {
	case p.accept("timezone"):
		return &Literal{at, NumberLiteral, "0"}
	case p.accept("syskey"):
		return &Seqno{expression: at}
	case p.accept("rowno"):
		return &RowNumber{at}
	}
	function := bareRegisters[p.tok.text]
	if function == "" {
		return nil
	}
	next := p.peek()
	typedLiteral := next.kind == tokString && strings.HasPrefix(function, "current_")
	if typedLiteral || next.is(".") || next.is("(") {
		return nil
	}
	p.advance()
	return call(at.At, function)
}

// keywordCall parses the functions that have keywords in their name or arguments.
func (p *callParser) keywordCall() Expr {
	if !p.peek().is("(") {
		return nil
	}
	name := Name{At: p.here(), Name: p.advance().text}
	e := &Call{expression: expression{name.At}, Name: name}
	p.expect("(")
	switch name.Name {
	case "extract":
		field := &Literal{expression{p.here()}, StringLiteral, p.arguments.optionValue()}
		p.expectAny("from", ",")
		e.Args = []Expr{field, p.operators.expr()}
	case "position":
		wanted := p.operators.above(levelPredicate)
		p.expectAny("in", ",")
		e.Name.Name, e.Args = "strpos", []Expr{p.operators.expr(), wanted}
	case "trim":
		p.trimArguments(e)
	default:
		e.Args = p.substringArguments(e)
	}
	p.endList()
	return e
}

func (p *callParser) substringArguments(e *Call) []Expr {
	args := list(p.reader, p.operators.expr)
	if len(args) > 1 {
		return args
	}
	if p.accept("placing") {
		args = append(args, p.operators.expr())
	}
	if p.accept("from") {
		args = append(args, p.operators.expr())
	} else if p.at("for") {
		args = append(args, &Literal{e.expression, NumberLiteral, "1"})
	}
	if p.accept("for") {
		args = append(args, p.operators.expr())
	}
	return args
}

func (p *callParser) trimArguments(e *Call) {
	switch p.acceptAny("leading", "trailing", "both") {
	case "leading":
		e.Name.Name = "ltrim"
	case "trailing":
		e.Name.Name = "rtrim"
	default:
		e.Name.Name = "btrim"
	}
	if !p.at("from") {
		e.Args = list(p.reader, p.operators.expr)
	}
	if p.accept("from") {
		e.Args = append([]Expr{p.operators.expr()}, e.Args...)
	}
}

// formatCall parses CHAR(value [, format]).
func (p *callParser) formatCall() Expr {
	at := p.here()
	if !p.grammar.Additions || !p.accept("char", "(") {
		return nil
	}
	e := call(at, "char", p.operators.expr())
	if p.accept(",") {
		e.Args = append(e.Args, textLiteral(p.here(), p.arguments.optionValue()))
	}
	p.expect(")")
	return e
}

// mapCall parses MAPCHAR(text [, length] [, DEFAULTMAP]). There is no other map.
func (p *callParser) mapCall() Expr {
	at := p.here()
	if !p.grammar.BareRegisters || !p.accept("mapchar", "(") {
		return nil
	}
	e := call(at, "mapchar", p.operators.expr())
	for p.accept(",") && !p.accept("defaultmap") {
		e.Args = append(e.Args, p.operators.expr())
	}
	p.expect(")")
	return e
}

var frameUnits = map[string]FrameUnit{"range": FrameRange, "rows": FrameRows, "groups": FrameGroups}

// window parses a window specification in parentheses.
func (p *callParser) window() *Window {
	w := &Window{At: p.here()}
	p.expect("(")
	if _, frame := frameUnits[p.tok.text]; p.isName(p.tok) && !frame && !p.at("partition", "by") {
		w.Base = p.names.ident()
	}
	if p.accept("partition", "by") {
		w.Partition = list(p.reader, p.operators.expr)
	}
	w.OrderBy = p.queries.orderBy()
	at := p.here()
	if unit := p.acceptAny("range", "rows", "groups"); unit != "" {
		w.Frame = p.frame(&Frame{At: at, Unit: frameUnits[unit]})
	}
	p.expect(")")
	return w
}

func (p *callParser) frame(f *Frame) *Frame {
	between := p.accept("between")
	f.Start, f.End = p.bound(), Bound{Kind: CurrentRow}
	if between {
		p.expect("and")
		f.End = p.bound()
	}
	if f.Start.Kind > f.End.Kind || f.Start.Kind == UnboundedFollowing || f.End.Kind == UnboundedPreceding {
		p.fail(f.At, "the frame ends before it starts")
	}
	if at := p.here(); !p.accept("exclude", "no", "others") && p.at("exclude") {
		p.unsupported(at, "EXCLUDE in a frame", "subtract the rows' share from the result instead")
	}
	return f
}

func (p *callParser) bound() Bound {
	if p.accept("current", "row") {
		return Bound{Kind: CurrentRow}
	}
	var offset Expr
	before, after := UnboundedPreceding, UnboundedFollowing
	if !p.accept("unbounded") {
		offset, before, after = p.operators.above(levelAnd), Preceding, Following
	}
	if p.expectAny("preceding", "following") == "preceding" {
		return Bound{before, offset}
	}
	return Bound{after, offset}
}
