package precompile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/sqlmap/embedded/internal/hostvar"
)

// cobolItem is an entry of the DATA DIVISION.
type cobolItem struct {
	place
	level    int
	name     string // "" for a FILLER
	parent   *cobolItem
	children []*cobolItem

	picture, usage string
	sign           hostvar.Flags
	occurs         int

	redefines, isGlobal, inSection bool
	// unread is the name in a COPY that may add to the group, and whose file was not found.
	unread string
}

// cobolProgram is the scope of a program's statements.
type cobolProgram struct {
	outer      *cobolProgram
	items      []*cobolItem
	paragraphs []string // and sections
	constants  map[string]string
}

const (
	standaloneLevel = 77
	constantLevel   = 78
	varyingLevel    = 49
)

// declare adds the item of an entry. It returns nil if the words are none, or a condition or a constant.
func (p *cobolProgram) declare(words []cobolWord) *cobolItem {
	level, err := strconv.Atoi(words[0].text)
	if err == nil && len(words) > 2 && (level == constantLevel || words[2].text == "CONSTANT") {
		p.defineConstant(words)
		return nil
	}
	if err != nil || level > varyingLevel && level != standaloneLevel || len(words) < 2 {
		return nil
	}
	item := &cobolItem{level: level}
	clauses := words[1:]
	if first := words[1].text; !cobolClauseWords[first] && (usageOf(first) == "" || first == "SQLIND") {
		item.name, clauses = first, words[2:]
	}
	if item.name == "FILLER" {
		item.name = ""
	}
	if len(p.items) > 0 && level != standaloneLevel {
		item.parent = p.items[len(p.items)-1]
	}
	for item.parent != nil && item.parent.level >= level {
		item.parent = item.parent.parent
	}
	if parent := item.parent; parent != nil {
		item.usage, item.sign, item.isGlobal = parent.usage, parent.sign, parent.isGlobal
		parent.children = append(parent.children, item)
	}
	item.readClauses(clauses, p.constants)
	p.items = append(p.items, item)
	return item
}

// missCopybook notes that the groups which are still open may have more members.
func (p *cobolProgram) missCopybook(name string) {
	if len(p.items) == 0 {
		return
	}
	for item := p.items[len(p.items)-1]; item != nil; item = item.parent {
		if _, elementary := item.hostType(); item.children != nil || !elementary && item.usage != "POINTER" {
			item.unread = name
		}
	}
}

// defineConstant notes one whose value is a single word, and not an expression.
func (p *cobolProgram) defineConstant(words []cobolWord) {
	if p.constants == nil {
		p.constants = make(map[string]string)
	}
	if last := len(words) - 1; slices.Contains([]string{"VALUE", "IS", "AS", "CONSTANT"}, words[last-1].text) {
		p.constants[words[1].text] = words[last].text
	}
}

var repetitionCount = lazy.Regexp(`\([^)]*\)`)

var cobolClauseWords = map[string]bool{"PIC": true, "PICTURE": true, "USAGE": true, "OCCURS": true, "REDEFINES": true, "VALUE": true, "SIGN": true}

func (item *cobolItem) readClauses(words []cobolWord, constants map[string]string) {
	words = slices.DeleteFunc(slices.Clone(words), func(w cobolWord) bool { return w.text == "IS" })
	for i := 0; i < len(words); i++ {
		operand := ""
		if i+1 < len(words) {
			operand = words[i+1].text
		}
		switch word := words[i].text; word {
		case "PIC", "PICTURE":
			item.picture = repetitionCount().ReplaceAllStringFunc(operand, func(count string) string {
				count = strings.Trim(count, "()")
				return "(" + cmp.Or(constants[count], count) + ")"
			})
			i++
		case "OCCURS", "TO":
			item.occurs, _ = strconv.Atoi(cmp.Or(constants[operand], operand))
			item.occurs = cmp.Or(item.occurs, -1) // not known
		case "REDEFINES":
			item.redefines = true
		case "GLOBAL":
			item.isGlobal = true
		case "LEADING":
			item.sign = hostvar.SignLeading
		case "TRAILING":
			item.sign = 0
		case "SEPARATE":
			item.sign |= hostvar.SignSeparate
		case "UNSIGNED":
			item.usage = "UNSIGNED-" + item.usage
		default:
			item.usage = cmp.Or(usageOf(word), item.usage)
		}
	}
}

var cobolSubscripts = lazy.Regexp(`\((.*)\)$`)

func (p *cobolProgram) find(reference string) (variable, error) {
	var subscripts []string
	name := strings.ToUpper(reference)
	if match := cobolSubscripts().FindStringSubmatch(name); match != nil {
		name, subscripts = strings.TrimSuffix(name, match[0]), strings.Split(match[1], ",")
	}
	var path []string // from the item outward
	for _, word := range strings.Fields(name) {
		if word != "OF" {
			parts := strings.Split(word, ".")
			slices.Reverse(parts)
			path = append(path, parts...)
		}
	}
	var found []*cobolItem
	for program := p; program != nil && found == nil; program = program.outer {
		for _, item := range program.items {
			if item.matches(path) && (program == p || item.isGlobal) {
				found = append(found, item)
			}
		}
	}
	switch {
	case found == nil:
		return variable{}, fmt.Errorf("the host variable %s is not declared", reference)
	case len(found) > 1:
		return variable{}, fmt.Errorf("%s is declared at %s and at %s; name its group, as in :GROUP.%s", reference, found[0].place, found[1].place, path[0])
	}
	item := found[0]
	if tables := item.parent.tables(); len(subscripts) < tables || len(subscripts) > item.tables() {
		return variable{}, fmt.Errorf("%s takes %d subscripts", name, item.tables())
	}
	return item.variable(subscripts), nil
}

func (item *cobolItem) matches(path []string) bool {
	if len(path) == 0 || item.name != path[0] {
		return false
	}
	for ; item != nil && len(path) > 0; item = item.parent {
		if item.name == path[0] {
			path = path[1:]
		}
	}
	return len(path) == 0
}

// tables counts the OCCURS of an item, which may be nil, and of its groups.
func (item *cobolItem) tables() (n int) {
	for ; item != nil; item = item.parent {
		if item.occurs != 0 {
			n++
		}
	}
	return n
}

// qualified returns the item's name with those of all its groups.
func (item *cobolItem) qualified(subscripts []string) string {
	var names []string
	for ; item != nil; item = item.parent {
		if item.name != "" {
			names = append(names, item.name)
		}
	}
	if len(subscripts) == 0 {
		return strings.Join(names, " OF ")
	}
	return strings.Join(names, " OF ") + " (" + strings.Join(subscripts, ", ") + ")"
}

func (item *cobolItem) variable(subscripts []string) variable {
	v := variable{name: item.qualified(subscripts), declared: item.place, inSection: item.inSection, isIndicator: item.usage == "SQLIND"}
	v.size = "LENGTH OF " + v.name
	switch {
	case len(subscripts) < item.tables() && item.occurs < 0:
		v.shape, v.fault = unusable, "its OCCURS has no plain number"
	case len(subscripts) < item.tables():
		v.shape, v.count = array, item.occurs
		v.element = func(i int) variable { return item.variable(append(slices.Clip(subscripts), strconv.Itoa(i+1))) }
	case item.isVarying():
		item.asVarying(&v, subscripts)
	case item.unread != "":
		v.shape, v.fault = unusable, "it may have members in COPY "+item.unread+", which was not found; name its directory with -I"
	case item.children != nil:
		v.shape, v.members = structure, item.members(subscripts)
	case item.usage == "POINTER":
		v.shape = pointer
	default:
		var known bool
		if v.typ, known = item.hostType(); !known {
			v.shape, v.fault = unusable, "no SQL type fits "+strings.TrimSpace("PIC "+item.picture+" "+item.usage)
		}
	}
	return v
}

// asVarying goes by the two parts, since the group may start with the slack of a
// SYNC, and its size may depend on the length.
func (item *cobolItem) asVarying(v *variable, subscripts []string) {
	length, text := item.children[0], item.children[1]
	t, _ := length.hostType()
	v.typ, v.length = hostvar.Type{Kind: hostvar.Varying, Flags: t.Flags}, length.qualified(subscripts)
	switch {
	case length.name == "" || text.name == "":
		v.shape, v.fault = unusable, "its length and its text need names"
	case text.occurs == 0:
		v.room = "LENGTH OF " + text.qualified(subscripts)
	case text.occurs > 0 && expanded(text.picture) == "X":
		v.room = strconv.Itoa(text.occurs)
	default:
		v.shape, v.fault = unusable, "the OCCURS of its text needs a plain number and PIC X"
	}
}

// members leaves out fillers, and what only redefines another member.
func (item *cobolItem) members(subscripts []string) (members []variable) {
	for _, child := range item.children {
		if !child.redefines && (child.name != "" || child.children != nil) {
			members = append(members, child.variable(subscripts))
		}
	}
	return members
}

func (item *cobolItem) isVarying() bool {
	if len(item.children) != 2 || item.children[0].level != varyingLevel {
		return false
	}
	length, _ := item.children[0].hostType()
	text, _ := item.children[1].hostType()
	return length.Kind == hostvar.Integer && text.Kind == hostvar.Fixed
}
