package descriptors

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/collation"
	"github.com/invertadb/inverta/internal/guard"
)

// CollationFunc appends the sort key of UTF-8 text to dst. Sort keys compare
// bytewise. It must give the same key for as long as a list exists, and be
// safe for concurrent use.
type CollationFunc func(dst, text []byte) []byte

var collationExits sync.Map // exit number to CollationFunc

// RegisterCollation makes fn the function of every collation descriptor that
// names the given exit number, as a COLDE card does, instead of a locale.
func RegisterCollation(exit int, fn CollationFunc) { collationExits.Store(exit, fn) }

// collationKeywords maps the words of a definition to the Unicode locale
// extensions that mean the same.
var collationKeywords = map[string][2]string{
	"PRIMARY":          {"ks", "level1"},
	"SECONDARY":        {"ks", "level2"},
	"TERTIARY":         {"ks", "level3"},
	"QUATERNARY":       {"ks", "level4"},
	"QUARTERNARY":      {"ks", "level4"},
	"IDENTICAL":        {"ks", "identic"},
	"SHIFTED":          {"ka", "shifted"},
	"NON_IGNORABLE":    {"ka", "noignore"},
	"CASELEVEL":        {"kc", "true"},
	"NO_CASELEVEL":     {"kc", "false"},
	"FRENCH":           {"kb", "true"},
	"NO_FRENCH":        {"kb", "false"},
	"NUMERIC":          {"kn", "true"},
	"NORMALIZATION":    {"kk", "true"},
	"NO_NORMALIZATION": {"kk", "false"},
}

// collationTypes holds the ICU names that differ from those of BCP 47.
var collationTypes = map[string]string{"phonebook": "phonebk", "traditional": "trad", "dictionary": "dict"}

type collator struct {
	exit    int
	page    *collation.Order // if the locale names a code page
	limit   int              // bytes of a sort key that count
	workers sync.Pool        // of *collationWorker, as a Collator serves one goroutine
}

type collationWorker struct {
	*collate.Collator
	buffer collate.Buffer
}

func newCollator(f *fdt.Field) (*collator, error) {
	c := &collator{exit: f.Exit, limit: cmp.Or(f.Length, MaxValueLength)}
	tag, err := collationTag(f)
	if err == nil {
		c.workers.New = func() any { return &collationWorker{Collator: collate.New(tag)} }
		return c, nil
	}
	page, pageErr := collation.Lookup(f.Locale)
	switch {
	case pageErr != nil:
		return nil, err
	case len(f.Attributes) > 0 || !slices.Contains([]string{"", "TERTIARY", "IDENTICAL"}, strings.ToUpper(f.Strength)):
		return nil, fmt.Errorf("the order of code page %s tells all characters apart; leave out the strength and the attributes", page)
	}
	c.page = page
	return c, nil
}

func collationTag(f *fdt.Field) (language.Tag, error) {
	name, keyword, _ := strings.Cut(f.Locale, "@")
	if name == "" || name == "root" {
		name = "und"
	}
	tag, err := language.Parse(name)
	if kind, ok := strings.CutPrefix(keyword, "collation="); ok && err == nil {
		tag, err = tag.SetTypeForKey("co", cmp.Or(collationTypes[kind], kind))
	} else if keyword != "" && err == nil {
		err = fmt.Errorf("only @collation= may follow the language")
	}
	if err != nil {
		return tag, fmt.Errorf("%q is neither a code page nor a locale: %w", f.Locale, err)
	}
	for _, word := range append([]string{cmp.Or(f.Strength, "TERTIARY")}, f.Attributes...) {
		setting, ok := collationKeywords[strings.ToUpper(word)]
		if !ok {
			return tag, fmt.Errorf("collation attribute %s is not supported; leave it out", word)
		}
		if tag, err = tag.SetTypeForKey(setting[0], setting[1]); err != nil {
			return tag, fmt.Errorf("collation attribute %s: %w", word, err)
		}
	}
	return tag, nil
}

// appendKey appends the key of a text.
func (c *collator) appendKey(dst, text []byte) ([]byte, error) {
	text = fdt.TrimBlanks(text)
	if c.exit != 0 {
		sortKey, err := c.callExit(text)
		if err != nil {
			return dst, err
		}
		return c.appendSortKey(dst, sortKey), nil
	}
	if c.page != nil {
		return c.appendSortKey(dst, c.page.AppendKey(nil, text)), nil
	}
	w := c.workers.Get().(*collationWorker)
	defer c.workers.Put(w)
	w.buffer.Reset()
	return c.appendSortKey(dst, w.Key(&w.buffer, text)), nil
}

func (c *collator) callExit(text []byte) (sortKey []byte, err error) {
	defer guard.CatchExit(&err, "collation exit", c.exit)
	fn, ok := collationExits.Load(c.exit)
	if !ok {
		return nil, fmt.Errorf("%w: register collation exit %d with descriptors.RegisterCollation, or define the descriptor with a locale",
			ErrNoExit, c.exit)
	}
	return fn.(CollationFunc)(nil, text), nil
}

func (c *collator) appendSortKey(dst, sortKey []byte) []byte {
	return appendEscaped(dst, sortKey[:min(len(sortKey), c.limit)])
}
