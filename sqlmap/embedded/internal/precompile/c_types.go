package precompile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/sqlmap/embedded/internal/hostvar"
)

type cKind uint8

const (
	cUnknown cKind = iota // from a header, and taken to be a number
	cInteger
	cFloat
	cChar
	cByte      // SQLBIN
	cIndicator // SQLIND
	cStruct
	cArray
	cPointer
	cOpaque
)

type cType struct {
	kind    cKind
	element *cType // of an array or a pointer
	length  string // of an array, as written
	count   int    // that length, if it is a plain number
	members []cDeclaration
	isUnion bool
	// isPartial marks a struct that has more members than those.
	isPartial bool
	// isUnsigned marks a char that is text in an array, but by itself a number.
	isUnsigned bool
}

// cDeclaration is a variable, a member, a typedef or a tag such as "struct row".
type cDeclaration struct {
	place
	name       string
	typ        *cType
	parameters []cDeclaration // nil unless it is a function

	isTypedef, isConst, isParameter, inSection bool
}

var varcharType = &cType{kind: cStruct, members: []cDeclaration{
	{name: "len", typ: &cType{kind: cInteger}},
	{name: "arr", typ: &cType{kind: cArray, element: &cType{kind: cChar}}},
}}

func basicType(words []string) *cType {
	has := func(word string) bool { return slices.Contains(words, word) }
	switch {
	case has("void"), has("long") && has("double"):
		return &cType{kind: cOpaque}
	case has("char") && !has("signed"):
		return &cType{kind: cChar, isUnsigned: has("unsigned")}
	case has("float"), has("double"):
		return &cType{kind: cFloat}
	case has("bool"), has("_Bool"):
		return &cType{kind: cUnknown}
	}
	return &cType{kind: cInteger}
}

// typeNamed returns the type for a name that the source does not declare.
func typeNamed(name string) *cType {
	return &cType{kind: map[string]cKind{"SQLBIN": cByte, "SQLIND": cIndicator}[name]}
}

// isVarying reports whether a struct is a length and its text. The name must say
// so, since a number and a text may as well be the two columns of a row.
func (t *cType) isVarying() bool {
	if len(t.members) != 2 || t.isUnion {
		return false
	}
	length, text := t.members[0], t.members[1].typ
	return length.typ.kind <= cInteger && lengthName().MatchString(length.name) && text.kind == cArray && text.element.kind == cChar
}

var lengthName = lazy.Regexp(`(?i)^(?:length|(?:\w*_|sql)?len)$`)

// cScope is a declaration and those before it. The empty scope is nil.
type cScope struct {
	cDeclaration
	outer *cScope
}

func (s *cScope) lookUp(name string) *cDeclaration {
	for ; s != nil; s = s.outer {
		if s.name == name {
			return &s.cDeclaration
		}
	}
	return nil
}

var cSelector = lazy.Regexp(`(?:\.|->)?\w+|\[[^\]]+\]`)

func (s *cScope) find(reference string) (variable, error) {
	path := cSelector().FindAllString(reference, -1)
	if reference[0] == '*' {
		path = append(path, "[0]")
	}
	if len(path) == 0 {
		return variable{}, fmt.Errorf("%s is no variable", reference)
	}
	if path[0] == "SQLDA" && s.lookUp("SQLDA") == nil {
		path[0] = "sqlda"
	}
	root := s.lookUp(path[0])
	if root == nil || root.isTypedef {
		return variable{}, fmt.Errorf("the host variable %s is not declared; the precompiler reads a header only through EXEC SQL INCLUDE", path[0])
	}
	name, d := path[0], *root
	for _, selector := range path[1:] {
		t := d.typ
		if selector[0] != '.' {
			t = t.element
		}
		member := strings.TrimLeft(selector, ".->")
		switch i := t.memberNamed(member); {
		case selector[0] == '[' && t != nil:
			d.typ, d.isParameter = t, false
		case selector[0] == '[':
			return variable{}, fmt.Errorf("%s is neither an array nor a pointer", name)
		case i < 0:
			return variable{}, fmt.Errorf("%s has no member %s that the precompiler has read", name, member)
		default:
			d = d.member(t.members[i])
		}
		name += selector
	}
	return d.variable(name), nil
}

func (t *cType) memberNamed(name string) int {
	if t == nil {
		return -1
	}
	return slices.IndexFunc(t.members, func(m cDeclaration) bool { return m.name == name })
}

// member returns the declaration of a part of a variable.
func (d cDeclaration) member(m cDeclaration) cDeclaration {
	d.typ, d.isConst, d.isParameter = m.typ, d.isConst || m.isConst, false
	return d
}

// variable returns what the declaration makes of an expression.
func (d cDeclaration) variable(name string) variable {
	v := variable{name: name, size: "sizeof(" + name + ")", declared: d.place, inSection: d.inSection}
	if d.isConst {
		v.readOnly = "it is const"
	}
	switch t := d.typ; t.kind {
	case cUnknown:
	case cInteger, cIndicator:
		v.typ.Kind, v.isIndicator = hostvar.Integer, t.kind == cIndicator
	case cFloat:
		v.typ.Kind = hostvar.Float
	case cChar:
		v.typ.Kind = hostvar.Fixed
		if t.isUnsigned {
			v.typ = hostvar.Type{Kind: hostvar.Integer, Flags: hostvar.Unsigned}
		}
	case cByte:
		v.typ.Kind = hostvar.Bytes
	case cStruct:
		d.asStruct(&v)
	case cArray, cPointer:
		d.asArray(&v)
	default:
		v.shape, v.fault = unusable, "no SQL type fits its own"
	}
	return v
}

func (d cDeclaration) asStruct(v *variable) {
	switch t := d.typ; {
	case t.isUnion:
		v.shape, v.fault = unusable, "it is a union"
	case t.members == nil:
		v.shape, v.fault = unusable, "the precompiler has not read its members; bring in their header with EXEC SQL INCLUDE"
	case t.isPartial:
		v.shape, v.fault = unusable, "the precompiler has not read all its members, since some have no name or come from a macro or a file; list those that you need"
	case t.isVarying():
		v.typ.Kind, v.length, v.text = hostvar.Varying, v.name+"."+t.members[0].name, v.name+"."+t.members[1].name
	default:
		v.shape = structure
		for _, m := range t.members {
			v.members = append(v.members, d.member(m).variable(v.name+"."+m.name))
		}
	}
}

func (d cDeclaration) asArray(v *variable) {
	t := d.typ
	sized := t.kind == cArray && (!d.isParameter || t.length != "")
	if sized && d.isParameter {
		v.size = fmt.Sprintf("(%s) * sizeof(%s[0])", t.length, v.name)
	}
	switch kind := t.element.kind; {
	case kind == cChar && !sized:
		v.typ.Kind, v.readOnly = hostvar.Constant, "the room that it points to is not known; use an array"
	case !sized:
		v.shape = pointer
	case kind == cChar && t.count == 1: // which has no room for a zero byte
		v.typ.Kind, v.text = hostvar.Fixed, v.name
	case kind == cChar:
		v.typ.Kind, v.text = hostvar.String, v.name
	case kind == cByte:
		v.typ.Kind, v.text = hostvar.Bytes, v.name
	default:
		name, element := v.name, d.member(cDeclaration{typ: t.element})
		v.shape, v.count, v.text = array, t.count, name
		v.element = func(i int) variable { return element.variable(fmt.Sprintf("%s[%d]", name, i)) }
	}
}
