package copybook

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/invertadb/inverta/fdt"
)

// An item is an entry of the copybook: a group, or an elementary item.
type item struct {
	line, level int
	name        string // empty for FILLER
	parent      *item
	children    []*item

	picture       string
	decimalMark   byte // of the program, or 0 if that is not known
	usage         usage
	sign          signPlace
	synchronized  bool
	blankWhenZero bool
	hasValue      bool
	redefines     string

	least, most int      // occurrences; most is 0 without OCCURS
	depending   []string // the name of the item that counts them, and its qualifiers
}

func (it *item) label() string {
	if it.name == "" {
		return "FILLER"
	}
	return it.name
}

func (it *item) fault(format string, args ...any) error {
	return faultAt(it.line, "%s: "+format, append([]any{it.label()}, args...)...)
}

// usage is how the characters or digits of an item are stored.
type usage int

const (
	unstated usage = iota
	display
	binary       // big-endian
	nativeBinary // in the byte order of the machine
	packed
	shortFloat
	longFloat
	national   // UTF-16
	doubleByte // the double bytes of a mixed code page, without shifts
	address    // an index or a pointer
)

func usageNamed(name string) usage {
	switch strings.Replace(name, "COMPUTATIONAL", "COMP", 1) {
	case "DISPLAY":
		return display
	case "BINARY", "COMP", "COMP-4":
		return binary
	case "COMP-5":
		return nativeBinary
	case "PACKED-DECIMAL", "COMP-3":
		return packed
	case "COMP-1":
		return shortFloat
	case "COMP-2":
		return longFloat
	case "NATIONAL":
		return national
	case "DISPLAY-1":
		return doubleByte
	case "INDEX", "POINTER":
		return address
	}
	return unstated
}

// signPlace is where a signed DISPLAY number has its sign.
type signPlace struct{ stated, leading, separate bool }

// The level numbers that describe no storage of a record.
const renamesLevel, loneLevel, constantLevel, conditionLevel = 66, 77, 78, 88

const maxLevel = 49

// entry is the words of one entry that are yet to be read.
type entry struct {
	words []word
	line  int // of the word read last
}

func (e *entry) peek() string {
	if len(e.words) == 0 {
		return ""
	}
	return e.words[0].text
}

func (e *entry) next() string {
	text := e.peek()
	if text != "" {
		e.line, e.words = e.words[0].line, e.words[1:]
	}
	return text
}

// take reads the next word if it is one of those given.
func (e *entry) take(texts ...string) bool {
	return slices.Contains(texts, e.peek()) && e.next() != ""
}

// parseEntries returns the items of level 01. Entries before the first of them
// make a record without a name.
func parseEntries(words []word) (records []*item, warnings []string, err error) {
	var last *item
	var all []*item
	statesComma := false
	for len(words) > 0 {
		end := slices.IndexFunc(words, func(w word) bool { return w.text == period })
		if end < 0 {
			warnings = append(warnings, "the last entry of the copybook has no period; check that the text is complete")
			end, words = len(words), append(words, word{})
		}
		e := &entry{words: words[:end], line: words[0].line}
		words = words[end+1:]
		if e.take("DECIMAL-POINT") {
			e.take("IS")
			if statesComma = e.take("COMMA"); !statesComma || e.peek() != "" {
				return nil, nil, faultAt(e.line, "the clause must be %s, with a period after it", commaClause)
			}
		}
		it, err := e.item()
		if err != nil {
			return nil, nil, err
		}
		if it == nil {
			continue
		}
		all = append(all, it)
		switch {
		case it.level == 1:
			records, last = append(records, it), it
			continue
		case last == nil:
			last = &item{line: it.line, level: 1}
			records = append(records, last)
		}
		for it.parent = last; it.parent.level >= it.level; {
			it.parent = it.parent.parent
		}
		it.parent.children, last = append(it.parent.children, it), it
	}
	if records == nil {
		return nil, nil, errors.New(`there is no record description, such as "01 CUSTOMER. 05 NAME PIC X(20)."`)
	}
	settleMarks(all, statesComma)
	return records, warnings, nil
}

// item reads an entry. It returns nil for one that describes no part of a record.
func (e *entry) item() (*item, error) {
	first := e.next()
	level, err := strconv.Atoi(first)
	switch {
	case first == "", first == "FD", first == "SD", first == "SPECIAL-NAMES" && len(e.words) == 0, len(e.words) == 1 && e.take("DIVISION", "SECTION"):
		return nil, nil
	case first == "COPY":
		return nil, faultAt(e.line, "COPY is not followed; put the text of %s in its place", e.peek())
	case err != nil || len(first) > 2:
		return nil, faultAt(e.line, "an entry starts with a level number, and not with %.40q", first)
	case level == renamesLevel || level == loneLevel || level == constantLevel || level == conditionLevel:
		// A missing period would make the next item part of this entry.
		if at := slices.IndexFunc(e.words, func(w word) bool { return w.text == "PIC" || w.text == "PICTURE" || usageNamed(w.text) != unstated }); at >= 0 && level != loneLevel {
			return nil, faultAt(e.line, "the entry of level %d has no period", level)
		}
		return nil, nil
	case level < 1 || level > maxLevel:
		return nil, faultAt(e.line, "%d is not a level number", level)
	}
	it := &item{line: e.line, level: level}
	if !e.take("FILLER") && !e.atClause() {
		if !strings.ContainsFunc(e.peek(), unicode.IsLetter) {
			return nil, faultAt(e.line, "%.40q is not a name", e.peek())
		}
		it.name = plainName(e.next())
	}
	for e.peek() != "" {
		if err := e.clause(it); err != nil {
			return nil, faultAt(e.line, "%s: %w", it.label(), err)
		}
	}
	return it, nil
}

// plainName drops the marks around a part that COPY REPLACING is to change, as in :TAG:-NAME.
func plainName(name string) string {
	return strings.Trim(strings.Map(func(r rune) rune {
		if strings.ContainsRune(`:()'"=`, r) {
			return -1
		}
		return r
	}, name), "-")
}

const clauseWords = `PIC PICTURE USAGE SIGN LEADING TRAILING OCCURS REDEFINES VALUE VALUES SYNC SYNCHRONIZED SYNCHRONISED
	JUST JUSTIFIED BLANK IS GLOBAL EXTERNAL ASCENDING DESCENDING INDEXED DEPENDING`

// atClause reports whether the entry has ended, or its next word starts a clause.
func (e *entry) atClause() bool {
	next := e.peek()
	return next == "" || usageNamed(next) != unstated || slices.Contains(strings.Fields(clauseWords), next)
}

func (e *entry) clause(it *item) error {
	switch first := e.next(); first {
	case "PIC", "PICTURE":
		e.take("IS")
		if it.picture != "" {
			return errors.New("it has two pictures; a period may be missing")
		}
		for it.picture = e.next(); strings.HasPrefix(e.peek(), "("); {
			it.picture += e.next()
		}
	case "USAGE", "SIGN", "IS", "GLOBAL", "EXTERNAL":
	case "LEADING", "TRAILING":
		it.sign = signPlace{stated: true, leading: first == "LEADING", separate: e.take("SEPARATE")}
		e.take("CHARACTER")
	case "OCCURS":
		return e.occurs(it)
	case "DEPENDING":
		e.take("ON")
		for it.depending = []string{plainName(e.next())}; e.take("OF", "IN"); {
			it.depending = append(it.depending, plainName(e.next()))
		}
	case "ASCENDING", "DESCENDING", "INDEXED":
		e.take("KEY", "BY")
		e.take("IS")
		for !e.atClause() && strings.ContainsFunc(e.peek(), unicode.IsLetter) {
			e.next()
		}
	case "REDEFINES":
		it.redefines = plainName(e.next())
	case "VALUE", "VALUES":
		e.take("IS", "ARE")
		e.take("ALL")
		it.hasValue = e.next() != ""
	case "SYNC", "SYNCHRONIZED", "SYNCHRONISED":
		it.synchronized = true
		e.take("LEFT", "RIGHT")
	case "JUST", "JUSTIFIED":
		e.take("RIGHT")
	case "BLANK":
		e.take("WHEN")
		it.blankWhenZero = e.take("ZERO", "ZEROS", "ZEROES")
	default:
		it.usage = usageNamed(first)
		if it.usage == unstated {
			return errors.New(strconv.Quote(first) + " is no clause that is supported; if it starts another entry, a period is missing")
		}
	}
	return nil
}

func (e *entry) occurs(it *item) (err error) {
	it.most, err = strconv.Atoi(e.next())
	if err == nil && e.take("TO") {
		it.least = it.most
		it.most, err = strconv.Atoi(e.next())
	}
	e.take("TIMES")
	if err != nil || it.least < 0 || it.most < max(it.least, 1) || it.most > fdt.MaxOccurrences {
		return errors.New("OCCURS takes a number, or a range, of at most " + strconv.Itoa(fdt.MaxOccurrences))
	}
	return nil
}
