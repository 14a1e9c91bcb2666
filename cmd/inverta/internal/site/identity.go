package site

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/internal/nucleus"
)

// identity is what an unload or a definition goes by: the names and numbers in
// its path, and those that it declares.
type identity struct {
	folders  []string
	names    []name
	database int
	number   int
	// firm is set for a number that is declared, or marked as a file's. Other
	// numbers in a path may mean anything.
	firm bool
	part int // of an unload that comes in several files
}

// name is a name in two degrees of strictness, in lower case with a blank around each word.
type name struct {
	whole string // all its words
	core  string // without those that say only what kind of file it is, or which number
}

// fillerWords are the words of file names, extensions among them, that say
// what kind of file it is and not whose.
var fillerWords = strings.Fields(`ada adabas adacmp adadcu adafdu adarep asc bin cards cbl cob copy copybook cpy csv dat data dcu dcuout
	ddm ddms decomp decompressed def definition definitions defs dmp dump ebc ebcdic export extract fdt fdts fdu file files fndef gz json
	jsonl layout list listing lst ndjson nsd out raw records seq systrans tsv txt unl unload unloaded unloads yaml yml`)

func isFiller(word string) bool { return slices.Contains(fillerWords, strings.ToLower(word)) }

// stemOf returns the base name of a path without its extensions.
func stemOf(file string) string {
	stem := path.Base(file)
	for extension := path.Ext(stem); extension != stem && isFiller(strings.TrimPrefix(extension, ".")); extension = path.Ext(stem) {
		stem = strings.TrimSuffix(stem, extension)
	}
	return stem
}

func spaced(text string) string {
	words := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return " " + strings.Join(words, " ") + " "
}

// The numbers in a name, as spaced gives it.
var (
	databaseMark = lazy.Regexp(` (?:db|dbid|database) ?(\d{1,5})( |f)`)
	shortMark    = lazy.Regexp(` d(\d{1,5})( ?f)`) // as in D012F011
	fileMark     = lazy.Regexp(` (?:f|fn|fnr|fil|file|fdt|fdu|ddm) ?(\d{1,5}) `)
	partMark     = lazy.Regexp(` (?:part|pt|vol) ?(\d{1,5}) `)
	dateMark     = lazy.Regexp(` (?:19|20)\d\d(?: ?\d\d){1,2} | \d\d \d\d (?:19|20)\d\d `)
	looseNumber  = lazy.Regexp(`^(?:\d{1,3}|0\d{3,4})$`)
)

// identify reads the path of a file, relative to the site's folder. A base name
// that tells nothing, as in staff/data.raw, leaves it to the folder.
func identify(file string) identity {
	folders := strings.Split(path.Dir(file), "/")
	id := identifyName(stemOf(file))
	for _, folder := range slices.Backward(folders) {
		above := identifyName(folder)
		id.database = cmp.Or(id.database, above.database)
		if len(id.names) == 0 && id.number == 0 {
			id.names, id.number, id.firm = above.names, above.number, above.firm
		} else if id.number == 0 && above.firm && fileMark().MatchString(spaced(folder)) {
			id.number, id.firm = above.number, true
		}
	}
	id.folders = folders
	return id
}

func identifyName(text string) (id identity) {
	rest := spaced(text)
	take := func(mark *regexp.Regexp, replacement string) int {
		match := mark.FindStringSubmatch(rest)
		if match == nil {
			return 0
		}
		rest = mark.ReplaceAllString(rest, replacement)
		n, _ := strconv.Atoi(match[1]) // five digits always fit
		return n
	}
	id.part = take(partMark(), " ")
	whole := rest
	id.database = cmp.Or(take(databaseMark(), " $2"), take(shortMark(), " $2"))
	id.number = take(fileMark(), " ")
	words := slices.DeleteFunc(strings.Fields(dateMark().ReplaceAllString(rest, " ")), isFiller)
	numbers := slices.DeleteFunc(slices.Clone(words), func(word string) bool { return !looseNumber().MatchString(word) })
	id.firm = id.number != 0
	if !id.firm && len(numbers) == 1 {
		id.number, _ = strconv.Atoi(numbers[0])
		id.firm = len(words) == 1
	}
	if id.firm && len(words) == 1 && len(numbers) == 1 {
		words = nil
	}
	if id.number < 1 || id.number > nucleus.MaxFile {
		id.number, id.firm = 0, false
	}
	if len(words) > 0 || id.number != 0 {
		id.names = []name{{whole: whole, core: spaced(strings.Join(words, " "))}}
	}
	return id
}

// declared returns the identity with what a definition says of itself, which outranks its path.
func (id identity) declared(text string, database, number int) identity {
	if text != "" {
		core := slices.DeleteFunc(strings.Fields(spaced(text)), isFiller)
		id.names = append(slices.Clip(id.names), name{whole: spaced(text), core: spaced(strings.Join(core, " "))})
	}
	if number > 0 && number <= nucleus.MaxFile {
		id.number, id.firm = number, true
	}
	id.database = cmp.Or(database, id.database)
	return id
}

// joined returns the identity of a file that also goes by another.
func (id identity) joined(other identity) identity {
	id.names = slices.Concat(id.names, other.names)
	if other.firm && !id.firm || id.number == 0 {
		id.number, id.firm = other.number, other.firm
	}
	id.database = cmp.Or(id.database, other.database)
	return id
}

// The weights of what two identities can have in common. That of a name adds to
// that of a number.
const (
	sameName     = 50
	sameCore     = 40
	sameNumber   = 35
	likelyNumber = 25
	nameInName   = 10 // and one for each word
	onlyTheName  = 5  // while the numbers differ
	sameFolder   = 1  // and nothing else is in it
)

// match is the evidence that two identities are one file's.
type match struct {
	byName, byNumber int
	conflict         bool // their firm numbers differ
	nearness         int
}

func (m match) weight() int {
	switch {
	case !m.conflict:
		return m.byName + m.byNumber
	case m.byName >= sameCore:
		return onlyTheName
	}
	return 0
}

// compare orders by weight, and equal weights by nearness.
func (m match) compare(other match) int {
	return cmp.Or(cmp.Compare(m.weight(), other.weight()), cmp.Compare(m.nearness, other.nearness))
}

func (id identity) match(other identity) (m match) {
	for _, a := range id.names {
		for _, b := range other.names {
			m.byName = max(m.byName, a.weight(b))
		}
	}
	switch firm := id.firm && other.firm; {
	case id.number != other.number:
		m.conflict = firm
	case firm:
		m.byNumber = sameNumber
	case id.firm || other.firm:
		m.byNumber = likelyNumber
	}
	if m.weight() > 0 {
		m.nearness = id.nearness(other)
	}
	return m
}

func (a name) weight(b name) int {
	const most = 9
	switch {
	case a.whole == b.whole:
		return sameName
	case strings.TrimSpace(b.core) == "":
		return 0
	case a.core == b.core:
		return sameCore
	case strings.Contains(a.core, b.core):
		return nameInName + min(strings.Count(b.core, " "), most)
	}
	return 0
}

// nearness counts the same database above all, and then the folders in common.
func (id identity) nearness(other identity) (n int) {
	const sameDatabase = 1000
	for n < min(len(id.folders), len(other.folders)) && id.folders[n] == other.folders[n] {
		n++
	}
	if id.database != 0 && id.database == other.database {
		n += sameDatabase
	}
	return n
}
