package precompile

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/invertadb/inverta/sqlmap/embedded/internal/hostvar"
	"github.com/invertadb/inverta/sqlmap/embedded/internal/request"
)

// binder turns the references to host variables into numbers, for one call.
type binder struct {
	unit     *unit
	scope    scope // of the call
	bindings []binding
}

// bind returns a statement in the form that package request describes.
func (b *binder) bind(s *statement) (bound request.Tokens, err error) {
	for i := 0; i < len(s.tokens); i++ {
		t, first := s.tokens[i], i
		switch {
		case t.Is("?") || t.Kind == request.Word && len(t.Text) > 1 && t.Text[0] == '$' && t.Text[1] <= '9':
			err = fmt.Errorf("%s can stand only in the text of a PREPARE; use a host variable", t.Text)
		case t.Is(";"):
			err = errors.New("an EXEC SQL takes only one statement")
		case namesDescriptor(s.tokens, i), namesBuffer(s.tokens, i):
			t.Text, err = b.area(s, i)
		case t.Kind == request.Host && s.tokens.At(i-1).Is("bulk"):
			t.Text, err = b.bulk(s, i)
		case t.Kind == request.Host:
			t.Text, i, err = b.values(s, i)
		}
		if err != nil {
			return nil, placedError{s.placeOf(first), err}
		}
		bound = append(bound, t)
	}
	return bound, nil
}

func isDynamic(tokens request.Tokens) bool {
	return tokens.At(0).Is("prepare", "describe", "execute", "open", "fetch")
}

// namesDescriptor reports whether a token is an SQLDA, which after DESCRIPTOR needs no colon.
func namesDescriptor(tokens request.Tokens, i int) bool {
	t, before := tokens[i], tokens.At(i-1)
	if !isDynamic(tokens) || i < 3 || t.Kind != request.Host && t.Kind != request.Word {
		return false
	}
	if t.Is("using", "sql", "descriptor", "input", "output") {
		return false
	}
	return before.Is("descriptor") || tokens.At(0).Is("prepare", "describe") && before.Is("into", "input", "output") && tokens.Index("as") != 2
}

// namesBuffer reports whether a token is the storage that an SQLDA lays out.
func namesBuffer(tokens request.Tokens, i int) bool {
	return tokens[i].Kind == request.Host && tokens.At(0).Is("execute", "open", "fetch") &&
		tokens.At(i-1).Is("into", "using", "bulk") && tokens.Index("descriptor") > i
}

// find returns the variable that a token names. A cursor's must be the same at its OPEN as at its DECLARE.
func (b *binder) find(s *statement, i int) (variable, error) {
	reference := s.tokens[i].Text
	if s.tokens[i].Kind == request.Host {
		reference = reference[1:]
	}
	v, err := b.scope.find(reference)
	if err != nil {
		return v, err
	}
	if own, err := s.scope.find(reference); err == nil && own.declared != v.declared {
		return v, fmt.Errorf("%s is here the variable of %s, but where the cursor is opened that of %s", reference, own.declared, v.declared)
	}
	if !v.inSection {
		err = b.unit.requireExtension("the host variable " + reference + ", being outside a DECLARE SECTION,")
	}
	if err == nil && v.shape == structure {
		err = b.unit.requireExtension("a host structure")
	}
	return v, err
}

func (b *binder) add(v variable, array *variable) string {
	b.bindings = append(b.bindings, binding{v, array})
	return ":" + strconv.Itoa(len(b.bindings))
}

func (b *binder) area(s *statement, i int) (string, error) {
	v, err := b.find(s, i)
	if err != nil {
		return "", err
	}
	isPointer := v.shape == pointer || v.typ.Kind == hostvar.Constant
	v.typ = hostvar.Type{Kind: hostvar.Area}
	if isPointer && namesBuffer(s.tokens, i) {
		return "", fmt.Errorf("the buffer %s is a pointer, so its size is not known; use an array", v.name)
	}
	if isPointer {
		v.typ.Kind = hostvar.Address
	}
	return b.add(v, nil), nil
}

func (b *binder) bulk(s *statement, i int) (string, error) {
	v, err := b.find(s, i)
	if err != nil {
		return "", err
	}
	if v.shape == structure && len(v.members) == 1 {
		v = v.members[0]
	}
	if v.shape != array {
		return "", fmt.Errorf("BULK needs an array of rows, and %s is none", v.name)
	}
	row, err := v.element(0).leaves(0)
	if err != nil {
		return "", err
	}
	list, err := b.list(row, nil, &v)
	return "(" + list + ")", err
}

// values binds a variable or a structure with any indicators, and returns the position of their last token.
func (b *binder) values(s *statement, i int) (text string, last int, err error) {
	v, err := b.find(s, i)
	if err != nil {
		return "", i, err
	}
	values, err := v.leaves(0)
	if err != nil {
		return "", i, err
	}
	if len(values) > 1 && !s.tokens.At(i-1).Is("into", "using", "(", ",") {
		return "", i, fmt.Errorf("%s is a structure, and only a single value can stand here", v.name)
	}
	last = i + 1
	if s.tokens.At(last).Is("indicator") {
		last++
	}
	var indicators []variable
	if s.tokens.At(last).Kind != request.Host {
		last = i
	} else if indicators, err = b.indicators(s, last, len(values)); err != nil {
		return "", i, err
	}
	text, err = b.list(values, indicators, nil)
	return text, last, err
}

func (b *binder) indicators(s *statement, i, wanted int) ([]variable, error) {
	v, err := b.find(s, i)
	if err != nil {
		return nil, err
	}
	return v.leaves(wanted)
}

// list binds values, each with the next of the indicators, or else with the SQLIND that follows it.
func (b *binder) list(values, indicators []variable, array *variable) (text string, err error) {
	for i := 0; i < len(values); i++ {
		if i > 0 {
			text += ", "
		}
		text += b.add(values[i], array)
		var indicator *variable
		if i+1 < len(values) && values[i+1].isIndicator {
			i++
			indicator = &values[i]
		}
		if len(indicators) > 0 {
			indicator, indicators = &indicators[0], indicators[1:]
		}
		if indicator == nil {
			continue
		}
		if t := indicator.typ; t.Kind != 0 && (!t.IsExact() || t.Scale != 0 || t.Flags&hostvar.Unsigned != 0) {
			return "", fmt.Errorf("the indicator %s must be a whole number with a sign; is a comma missing before it?", indicator.name)
		}
		text += " " + b.add(*indicator, array)
	}
	return text, nil
}
