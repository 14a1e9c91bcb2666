package expr

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has CHAR(n) BYTE, whose values are filled with zeros as a text is with blanks.

var anyBytes = types.ByteString(0)

var fillBytes = define("bytes", nil, anyType, func(a values) (types.Value, error) {
	return types.FillBytes(a[0].Text(), int(a[1].Int()))
})

func isByteString(e Expr) bool { return e.Type().Filled }

func mayBeBytes(e Expr) bool { return isUntyped(e) || isBytes(e.Type().Kind) }

// asBytea returns an expression that mayBeBytes with all its bytes. A string has their hexadecimal digits.
func (b *Builder) asBytea(e Expr) (Expr, error) {
	if e.Type().Kind == types.Binary {
		return b.cast(e, byteaType, Lossless), nil
	}
	return b.inferAs(e, anyBytes, anyBytes)
}

// asByteString fills an expression that mayBeBytes to the length of t.
func (b *Builder) asByteString(e Expr, t types.Type) (Expr, error) {
	if e.Type() == t && t.Length > 0 {
		return e, nil
	}
	if p, is := e.(*Param); is && isUntyped(p) { // it needs the length, in case it gets a value that such a column gave
		typed, err := b.inferAs(p, anyBytes, types.Type{Kind: types.Bytea, Filled: true, Length: t.Length})
		return &Call{fillBytes, []Expr{typed, intConstant(t.Bytes())}, t}, err
	}
	e, err := b.asBytea(e)
	if err != nil {
		return nil, err
	}
	return b.fold(&Call{fillBytes, []Expr{e, intConstant(t.Bytes())}, t}), nil
}

// CommonByteString returns the type in which some expressions meet, if one is a byte string and all may be.
// A constant or a parameter adapts to the others, so that a column's list can be searched for it.
func (b *Builder) CommonByteString(exprs ...Expr) (t types.Type, meet bool) {
	if !slices.ContainsFunc(exprs, isByteString) || slices.ContainsFunc(exprs, func(e Expr) bool { return !mayBeBytes(e) }) {
		return t, false
	}
	longest := 0
	for _, e := range exprs {
		switch e := e.(type) {
		case *Param:
		case *Constant:
			bytes, _ := b.asBytea(e) // any error comes again with the conversion
			if c, known := bytes.(*Constant); known {
				longest = max(longest, len(strings.TrimRight(c.Value.Text(), "\x00")))
			}
		default:
			if e.Type().Length == 0 && !isUntyped(e) {
				return anyBytes, true
			}
			longest = max(longest, e.Type().Bytes())
		}
	}
	return types.ByteString(longest), true
}

// alignBytes fills byte strings, and what they meet, to one length.
func (b *Builder) alignBytes(exprs []Expr) ([]Expr, error) {
	t, meet := b.CommonByteString(exprs...)
	if !meet {
		return exprs, nil
	}
	return mapExprs(exprs, func(e Expr) (Expr, error) { return b.asByteString(e, t) })
}

// stringFunctions take byte strings as they take texts.
var stringFunctions = dialect.NewWords("|| btrim expand index length lfill lpad ltrim replace rfill rpad rtrim substr translate trim")

// callOnBytes returns a call of a function of texts on byte strings, or nil if it is none.
func (b *Builder) callOnBytes(name string, args []Expr) (Expr, error) {
	if len(args) == 0 || !mayBeBytes(args[0]) {
		return nil, nil
	}
	isLiteral := b.Dialect.ByteLiterals && name != "||" && is(args[0], func(c *Constant) bool { return c.DataType.Kind == types.Binary })
	isText := func(e Expr) bool {
		return e.Type().Kind.IsText() || is[*Constant](e, nil) && isUntyped(e) && !isNull(e)
	}
	switch {
	case !isLiteral && !slices.ContainsFunc(args, isByteString), slices.ContainsFunc(args, isText):
		return nil, nil
	case name == "hex" && args[0].Type().Kind == types.Binary && len(args) == 1:
		return b.Call(name, b.cast(args[0], byteaType, Lossless))
	case !stringFunctions[name]:
		return nil, nil
	}
	texts, err := mapExprs(args, func(e Expr) (Expr, error) {
		if isBytes(e.Type().Kind) || name == "||" && isUntyped(e) {
			return b.bytesAsText(e)
		}
		return e, nil
	})
	if err != nil {
		return nil, err
	}
	call, err := b.Call(name, texts...)
	if err != nil || !call.Type().Kind.IsText() {
		return call, err
	}
	return b.fold(&Call{bytesOfCharacters, []Expr{call}, anyBytes}), nil
}

// bytesAsText returns a text with a character for each byte, in which the zeros are blanks.
func (b *Builder) bytesAsText(e Expr) (Expr, error) {
	bytes, err := b.asBytea(e)
	if err != nil {
		return nil, err
	}
	text := b.fold(&Call{charactersOfBytes, []Expr{bytes}, textType})
	if t := e.Type(); t.Filled && t.Length > 0 {
		return b.cast(text, types.CharType(t.Bytes()), Lossless), nil
	}
	return text, nil
}

func swapZeroAndBlank(r rune) rune {
	switch r {
	case 0:
		return ' '
	case ' ':
		return 0
	}
	return r
}

var charactersOfBytes = total("characters", nil, textType, func(a values) types.Value {
	var text strings.Builder
	for _, b := range []byte(a[0].Text()) {
		text.WriteRune(swapZeroAndBlank(rune(b)))
	}
	return types.NewText(text.String())
})

var bytesOfCharacters = total("bytes", nil, anyBytes, func(a values) types.Value {
	var bytes []byte
	for _, r := range a[0].Text() {
		bytes = append(bytes, byte(swapZeroAndBlank(r)))
	}
	return types.NewBytea(string(bytes))
})
