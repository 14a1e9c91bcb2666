package syntax

import "slices"

// lookahead reads on without taking anything from the parser. The grammar decides
// between its rules by that, and never takes a token back.
type lookahead struct {
	token
	rest lexer
}

// look returns a look-ahead that starts at the token at hand.
func (p *reader) look() lookahead { return lookahead{p.tok, p.lexer} }

// skip passes a token, and returns it.
func (l *lookahead) skip() token {
	passed := l.token
	l.token = l.rest.next()
	return passed
}

// skipAny passes one of some keywords or symbols, and reports whether one was there.
func (l *lookahead) skipAny(choices ...string) bool {
	found := slices.ContainsFunc(choices, l.is)
	if found {
		l.skip()
	}
	return found
}

// skipEnclosed passes the parenthesis at hand, and all up to the one that closes it.
func (l *lookahead) skipEnclosed() {
	for depth := 0; l.kind != tokEnd; {
		if l.is("(") {
			depth++
		} else if l.is(")") {
			depth--
		}
		l.skip()
		if depth == 0 {
			return
		}
	}
}
