package precompile

import (
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
)

// cParser finds the declarations among the tokens of a file. It sees no headers
// and no macros, and passes over what it cannot make sense of.
type cParser struct {
	language *cLanguage
	file     string
	tokens   []cToken
	next     int
	edits    map[int]string // the text in the place of some tokens
}

var (
	cStatementWords = dialect.NewWords("break case continue default do else for goto if return sizeof switch while")
	cQualifiers     = dialect.NewWords(`auto const extern inline register restrict static typedef volatile
		_Atomic _Noreturn _Thread_local __extension__ __inline __restrict __thread`)
	cTagWords   = dialect.NewWords("enum struct union")
	cBasicWords = dialect.NewWords("bool char double float int long short signed unsigned void _Bool")
)

func (p *cParser) text(i int) string {
	if i < 0 || i >= len(p.tokens) {
		return ""
	}
	return p.tokens[i].text
}

func (p *cParser) peek() string { return p.text(p.next) }

func (p *cParser) accept(text string) bool {
	found := p.peek() == text
	if found {
		p.next++
	}
	return found
}

func isCName(text string) bool {
	return text != "" && (text[0] == '_' || text[0]|0x20 >= 'a' && text[0]|0x20 <= 'z') && !cStatementWords[text]
}

func (p *cParser) startsStatement(i int) bool {
	return slices.Contains([]string{"", ";", "{", "}"}, p.text(i-1)) || p.text(i-1) == "(" && p.text(i-2) == "for" ||
		p.text(i-1) == ")" && isCName(p.text(i)) && len(p.language.blocks) == 0 // after a macro
}

// skipTo moves to the next of some characters that is not within brackets, or to an unmatched closing one.
func (p *cParser) skipTo(stops string) {
	for depth := 0; p.next < len(p.tokens); p.next++ {
		switch text := p.peek(); {
		case len(text) != 1:
		case depth == 0 && strings.Contains(stops+")]}", text):
			return
		case strings.Contains("([{", text):
			depth++
		case strings.Contains(")]}", text):
			depth--
		}
	}
}

// skipBracketed moves past the bracket that closes the one just read.
func (p *cParser) skipBracketed() {
	p.skipTo("")
	p.next++
}

func (p *cParser) skipAttributes() {
	for (p.peek() == "__attribute__" || p.peek() == "_Alignas") && p.text(p.next+1) == "(" {
		p.next += 2
		p.skipBracketed()
	}
}

// declaration declares what a statement does, if anything. It returns where it
// stopped, and the parameters if a function's body starts there.
func (p *cParser) declaration(start int) (end int, parameters []cDeclaration) {
	p.next = start
	for _, d := range p.declarators(false) {
		if d.parameters != nil {
			if parameters, isDefinition := p.definition(d); isDefinition {
				return p.next, parameters
			}
		}
		p.language.declare(d)
	}
	return max(p.next, start+1), nil
}

// definition moves to the body of a function, if that follows. On the way it
// reads any parameters that are declared in the style before ANSI C.
func (p *cParser) definition(function cDeclaration) (parameters []cDeclaration, found bool) {
	start := p.next
	parameters = function.parameters
	hasPrototype := slices.ContainsFunc(parameters, func(d cDeclaration) bool { return d.typ != untyped })
	for !hasPrototype && isCName(p.peek()) {
		for _, d := range p.declarators(false) {
			d.isParameter = true
			parameters = append(parameters, d)
		}
		if !p.accept(";") {
			p.next = start
			return nil, false
		}
	}
	if p.peek() != "{" {
		p.next = start
		return nil, false
	}
	return parameters, true
}

// specifiers is what a declaration says before its first name.
type specifiers struct {
	typ        *cType // nil if there is no type
	qualifiers []string
	varchar    int // the position of the word VARCHAR, or -1
}

// declarators reads a declaration up to its semicolon, or else one parameter.
func (p *cParser) declarators(isParameter bool) (all []cDeclaration) {
	s := p.specifiers()
	for separator := s.varchar; s.typ != nil; p.next++ {
		d := p.declarator(s, separator)
		if d.name != "" {
			all = append(all, d)
		}
		if d.parameters != nil && p.peek() != "," {
			break
		}
		p.skipTo(",;")
		if separator = p.next; isParameter || p.peek() != "," {
			break
		}
	}
	return all
}

func (p *cParser) specifiers() specifiers {
	s := specifiers{varchar: -1}
	var basic []string
	for {
		p.skipAttributes()
		word := p.peek()
		switch named := p.language.scope.lookUp(word); {
		case cQualifiers[word], s.typ == nil && p.atMacro():
			s.qualifiers = append(s.qualifiers, word)
		case cBasicWords[word]:
			basic = append(basic, word)
			s.typ = basicType(basic)
		case s.typ != nil || !isCName(word):
			return s
		case cTagWords[word]:
			s.typ = p.tagged()
			continue
		case named != nil && named.isTypedef:
			s.typ = named.typ
		case len(p.language.blocks) == 0 && p.text(p.next+1) == "(": // a function without a type
			s.typ = &cType{kind: cInteger}
			return s
		case named != nil || !p.nameFollows():
			if s.qualifiers != nil && slices.Contains([]string{",", ";", "=", "["}, p.text(p.next+1)) {
				s.typ = &cType{kind: cInteger} // as in "static n;"
			}
			return s
		case strings.EqualFold(word, "varchar"):
			s.typ, s.varchar = &cType{kind: cChar}, p.next
		default:
			s.typ = typeNamed(word)
		}
		p.next++
	}
}

// nameFollows reports whether the unknown word at hand is the type of a declaration.
func (p *cParser) nameFollows() bool {
	i := p.next + 1
	for p.text(i) == "*" {
		i++
	}
	return isCName(p.text(i))
}

// tagged reads a struct, a union or an enum.
func (p *cParser) tagged() *cType {
	keyword := p.peek()
	p.next++
	p.skipAttributes()
	t := &cType{kind: cStruct}
	if keyword == "enum" {
		t.kind = cInteger
	}
	if isCName(p.peek()) {
		tag := keyword + " " + p.peek()
		p.next++
		if known := p.language.scope.lookUp(tag); known != nil && (p.peek() != "{" || known.typ.members == nil) {
			t = known.typ
		} else {
			p.language.declare(cDeclaration{name: tag, typ: t})
		}
	}
	brace := p.next
	if !p.accept("{") {
		return t
	}
	t.isUnion = keyword == "union"
	for keyword != "enum" && p.next < len(p.tokens) && p.peek() != "}" {
		p.member(t)
	}
	t.isPartial = t.isPartial || slices.ContainsFunc(p.tokens[brace:min(p.next, len(p.tokens))], cToken.includes)
	p.skipBracketed()
	return t
}

// member reads one declaration within a struct.
func (p *cParser) member(t *cType) {
	if p.peek() != "" && p.peek() != ";" {
		afterMacro := p.atMacro()
		members := p.declarators(false)
		t.members = append(t.members, members...)
		t.isPartial = t.isPartial || afterMacro || members == nil
		p.skipTo(";")
	}
	if p.peek() != "}" {
		p.next++
	}
}

// atMacro reports whether the word at hand is unknown, and followed by a type.
func (p *cParser) atMacro() bool {
	word, next := p.peek(), p.text(p.next+1)
	if !isCName(word) || cQualifiers[word] || cBasicWords[word] || cTagWords[word] || p.language.scope.lookUp(word) != nil {
		return false
	}
	if !isCName(p.text(p.next+2)) && p.text(p.next+2) != "*" && p.text(p.next+2) != "{" {
		return false
	}
	named := p.language.scope.lookUp(next)
	return cBasicWords[next] || cTagWords[next] || strings.EqualFold(next, "varchar") || named != nil && named.isTypedef
}

// declarator reads one name with what makes it a pointer, an array or a function.
// If it is a VARCHAR, its type goes in the place of the token at separator.
func (p *cParser) declarator(s specifiers, separator int) cDeclaration {
	d := cDeclaration{typ: s.typ, isTypedef: slices.Contains(s.qualifiers, "typedef"), isConst: slices.Contains(s.qualifiers, "const")}
	for ; p.peek() == "*" || cQualifiers[p.peek()]; p.next++ {
		if p.peek() == "*" {
			d.typ = &cType{kind: cPointer, element: d.typ}
		}
	}
	if !isCName(p.peek()) {
		return cDeclaration{}
	}
	d.name, d.place = p.peek(), place{p.file, p.tokens[p.next].line}
	p.next++
	if p.accept("(") {
		d.typ, d.parameters = &cType{kind: cOpaque}, p.parameters()
		p.skipAttributes()
		return d
	}
	var lengths []string
	last := p.next
	for p.peek() == "[" {
		last = p.next
		p.next++
		p.skipBracketed()
		lengths = append(lengths, p.between(last+1, p.next-1))
	}
	if s.varchar >= 0 && lengths != nil && d.typ == s.typ {
		p.spellVarchar(s, separator, last, lengths[len(lengths)-1])
		d.typ, lengths = varcharType, lengths[:len(lengths)-1]
	}
	for _, length := range slices.Backward(lengths) {
		count, _ := strconv.Atoi(length) // only the compiler knows any other
		d.typ = &cType{kind: cArray, element: d.typ, length: length, count: count}
	}
	return d
}

func (p *cParser) between(start, end int) (text string) {
	for i := start; i < end; i++ {
		if i > start && i < len(p.tokens) && p.tokens[i].start > p.tokens[i-1].end {
			text += " "
		}
		text += p.text(i)
	}
	return text
}

// spellVarchar moves the length of a VARCHAR, which starts at a bracket, into its type.
func (p *cParser) spellVarchar(s specifiers, separator, bracket int, length string) {
	p.edits[separator] = "INVERTA_VARCHAR(" + length + ") "
	if separator != s.varchar {
		p.edits[separator] = strings.Join(slices.Concat([]string{";"}, s.qualifiers, []string{p.edits[separator]}), " ")
	}
	for i := bracket; i < p.next; i++ {
		p.edits[i] = ""
	}
}

// untyped is the type of a parameter that has only a name, until a declaration gives it another.
var untyped = &cType{kind: cInteger}

// parameters reads those after an opening parenthesis. The result is never nil.
func (p *cParser) parameters() []cDeclaration {
	all := []cDeclaration{}
	for more := true; more; more = p.accept(",") {
		if name, after := p.peek(), p.text(p.next+1); isCName(name) && !cBasicWords[name] && (after == "," || after == ")") {
			all = append(all, cDeclaration{place: place{p.file, p.tokens[p.next].line}, name: name, typ: untyped})
			p.next++
		}
		for _, d := range p.declarators(true) {
			d.isParameter = true
			all = append(all, d)
		}
		p.skipTo(",")
	}
	p.next++
	return all
}
