package syntax

import (
	"slices"
	"strings"
)

// intervalParameters are those of make_interval, the one function whose arguments may be named.
var intervalParameters = []string{"years", "months", "weeks", "days", "hours", "mins", "secs"}

// intervalArguments puts arguments such as days => 3 in their places. Those that are left out are 0.
func (p *callParser) intervalArguments() []Expr {
	args := make([]Expr, len(intervalParameters))
	for i, more := 0, true; more; i, more = i+1, p.accept(",") {
		at, place := p.here(), i
		if l := p.look(); l.skip().kind == tokWord && l.skipAny("=") && l.is(">") {
			place = slices.Index(intervalParameters, p.advance().text)
			p.advance()
			p.advance()
		}
		if place < 0 || place >= len(args) || args[place] != nil {
			p.fail(at, "make_interval takes each of these once: %s", strings.Join(intervalParameters, ", "))
		}
		args[place] = p.operators.expr()
	}
	for i, arg := range args {
		if arg == nil {
			args[i] = &Literal{expression{p.here()}, NumberLiteral, "0"}
		}
	}
	return args
}
