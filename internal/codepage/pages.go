package codepage

import (
	"bytes"
	"compress/gzip"
	"embed"
	"fmt"
	"io"
	"strconv"
	"strings"
	"sync"
)

//go:generate go run ./generate

// index has a line for each page: its name, the file in doubleTables that has
// its double-byte codes or "-", and the mappings of its single bytes.
//
// Mappings are words with hexadecimal numbers. "@4141" says which code comes
// next. "3b1" gives that code a character, "3b1-3c1" gives a run of codes a run
// of characters, "304b+309a" is a character with a combining mark, and "~e48" is
// a character that encodes to another code.
//
//go:embed tables/index.txt
var index string

//go:embed tables/*.gz
var doubleTables embed.FS

// built holds the pages that have been looked up, by name.
var built struct {
	sync.Mutex
	pages map[string]*Page
}

// Names lists the encodings that Lookup knows.
func Names() []string {
	names := []string{UTF8.String()}
	for line := range strings.Lines(index) {
		name, _, _ := strings.Cut(line, " ")
		names = append(names, name)
	}
	return names
}

// Lookup returns the built-in page of the given name. Case and hyphens do not
// matter, and the spellings 273, IBM-273, windows-1252 and ISO-8859-1 are
// understood. It reads no file, so the name may come from anyone.
func Lookup(name string) (*Page, error) {
	key := keyOf(name)
	if key == "utf8" {
		return UTF8, nil
	}
	built.Lock()
	defer built.Unlock()
	if p := built.pages[key]; p != nil {
		return p, nil
	}
	mappings, err := builtinMappings(name)
	if err != nil {
		return nil, err
	}
	if built.pages == nil {
		built.pages = map[string]*Page{}
	}
	built.pages[key] = newPage(usualName(key), mappings)
	return built.pages[key], nil
}

// aliases are the names that no rule of keyOf turns into a key, with that key.
var aliases = [...][2]string{
	{"iso88591", "latin1"}, {"iso88592", "latin2"}, {"iso885915", "latin9"}, {"cp819", "latin1"}, {"cp912", "latin2"},
	{"cp923", "latin9"}, {"latin3", "iso88593"}, {"latin4", "iso88594"}, {"latin5", "iso88599"}, {"latin6", "iso885910"},
	{"latin7", "iso885913"}, {"latin8", "iso885914"}, {"latin10", "iso885916"}, {"cp915", "iso88595"},
	{"cp1089", "iso88596"}, {"cp813", "iso88597"}, {"cp916", "iso88598"}, {"cp920", "iso88599"}, {"tis620", "iso885911"},
	{"ebcdic", "cp037"}, {"cp9030", "cp838"}, {"cp5026", "cp930"}, {"cp5035", "cp939"},
	{"shiftjis", "cp932"}, {"sjis", "cp932"}, {"windows31j", "cp932"}, {"cp943", "cp932"}, {"gbk", "cp936"}, {"gb2312", "cp936"},
	{"euckr", "cp949"}, {"uhc", "cp949"}, {"big5", "cp950"}, {"edf0415", "edf04f"},
}

// keyOf returns a name without the differences of spelling.
func keyOf(name string) string {
	key := strings.Map(func(r rune) rune {
		if strings.ContainsRune("-_. ", r) {
			return -1
		}
		return r
	}, strings.ToLower(name))
	if _, rest, found := strings.Cut(key, "ebcdicdf"); found {
		key = "edf" + rest
	}
	for _, prefix := range [...]string{"", "cp", "ibm", "xibm", "ccsid", "ebcdic", "windows", "win", "ms", "dos"} {
		rest, found := strings.CutPrefix(key, prefix)
		if number, err := strconv.ParseUint(rest, 10, 16); found && err == nil {
			key = fmt.Sprintf("cp%03d", number)
		}
	}
	for _, alias := range aliases {
		if key == alias[0] {
			return alias[1]
		}
	}
	return key
}

// entry returns the line of the index whose name has the given key.
func entry(key string) (name, rest string, found bool) {
	for line := range strings.Lines(index) {
		if name, rest, _ = strings.Cut(line, " "); strings.ReplaceAll(name, "-", "") == key {
			return name, rest, true
		}
	}
	return "", "", false
}

func usualName(key string) string {
	name, _, _ := entry(key)
	return name
}

func builtinMappings(name string) ([]mapping, error) {
	_, line, found := entry(keyOf(name))
	if !found {
		return nil, fmt.Errorf("unknown encoding %q; use one of %s", name, strings.Join(Names(), ", "))
	}
	file, words, _ := strings.Cut(line, " ")
	if file != "-" {
		double, err := unpack(file)
		if err != nil {
			return nil, fmt.Errorf("the table of %s is damaged: %w", name, err)
		}
		words = double + " @0 " + words
	}
	return parseMappings(words), nil
}

func unpack(file string) (string, error) {
	packed, err := doubleTables.ReadFile("tables/" + file)
	if err != nil {
		return "", err
	}
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(r)
	return string(text), err
}

// parseMappings reads the words that the generator wrote.
func parseMappings(words string) []mapping {
	hex := func(digits string) rune {
		n, _ := strconv.ParseInt(digits, 16, 32)
		return rune(n)
	}
	mappings := make([]mapping, 0, max(len(words)/4, 256))
	var next code
	for word := range strings.FieldsSeq(words) {
		if digits, found := strings.CutPrefix(word, "@"); found {
			next = code(hex(digits))
			continue
		}
		var m mapping
		word, m.secondary = strings.CutPrefix(word, "~")
		word, mark, marked := strings.Cut(word, "+")
		if marked {
			m.mark = hex(mark)
		}
		first, last, isRun := strings.Cut(word, "-")
		m.character = hex(first)
		end := m.character
		if isRun {
			end = hex(last)
		}
		for ; m.character <= end; m.character++ {
			m.code = next
			mappings, next = append(mappings, m), next+1
		}
	}
	return mappings
}
