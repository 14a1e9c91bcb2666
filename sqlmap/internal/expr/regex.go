package expr

import (
	"io"
	"regexp"
	"regexp/syntax"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// regex is a regular expression whose matching can be cancelled. A search takes
// up to a step for each pair of a character and an instruction, and package regexp
// stops only when its text ends. So a long text is given to it through a reader.
type regex struct {
	plain *regexp.Regexp
	// resumed is plain after any one character, which ^ and \b need to see when a
	// search starts within a text. Its first group is the match.
	resumed      func() (*regexp.Regexp, error)
	instructions int
}

const (
	maxRegexpSize    = 4096 // bytes
	maxCachedRegexps = 64
	// maxBlindSteps is the longest search that is made without a reader.
	maxBlindSteps = 1 << 14
	// regexStep is the Work of one step.
	regexStep = 8
)

var errLongRegexp = sqlerr.New(sqlerr.InvalidRegularExpression, "a regular expression may have at most %d bytes", maxRegexpSize)

var regexps struct {
	mu       sync.Mutex
	compiled map[[2]string]*regex // by pattern and flags
}

func compileRegexp(pattern, flags string) (*regex, error) {
	regexps.mu.Lock()
	defer regexps.mu.Unlock()
	if re := regexps.compiled[[2]string{pattern, flags}]; re != nil {
		return re, nil
	}
	if len(pattern)+len(flags) > maxRegexpSize {
		return nil, errLongRegexp
	}
	prefix := "(?s)"
	for _, flag := range flags {
		setting, ok := map[rune]string{'i': "(?i)", 'c': "(?-i)", 'n': "(?m-s)", 'm': "(?m-s)", 's': "(?s-m)", 'g': ""}[flag]
		if !ok {
			return nil, badArgument("%q is not a flag of regular expressions; the flags are c, g, i, m, n and s", flag)
		}
		prefix += setting
	}
	re, err := newRegex(prefix + pattern)
	if err != nil {
		return nil, sqlerr.New(sqlerr.InvalidRegularExpression, "%s", strings.Replace(err.Error(), prefix, "", 1))
	}
	if regexps.compiled == nil || len(regexps.compiled) == maxCachedRegexps {
		regexps.compiled = map[[2]string]*regex{}
	}
	regexps.compiled[[2]string{pattern, flags}] = re
	return re, nil
}

func newRegex(pattern string) (*regex, error) {
	tree, err := syntax.Parse(pattern, syntax.Perl)
	if err != nil {
		return nil, err
	}
	program, err := syntax.Compile(tree.Simplify())
	if err != nil {
		return nil, err
	}
	re := &regex{instructions: len(program.Inst)}
	re.resumed = sync.OnceValues(func() (*regexp.Regexp, error) { return regexp.Compile("(?s:.)(" + tree.String() + ")") })
	re.plain, err = regexp.Compile(pattern)
	return re, err
}

func (re *regex) isShort(text string) bool { return len(text)*re.instructions <= maxBlindSteps }

func (re *regex) matches(env *Env, text string) (bool, error) {
	if re.isShort(text) {
		return re.plain.MatchString(text), env.Work(regexStep * len(text) * re.instructions)
	}
	reader := re.reader(env, text)
	matches := re.plain.MatchReader(reader)
	return matches, reader.err
}

// first returns the offsets of the first match and of its groups, or nil.
func (re *regex) first(env *Env, text string) ([]int, error) {
	if re.isShort(text) {
		return re.plain.FindStringSubmatchIndex(text), env.Work(regexStep * len(text) * re.instructions)
	}
	return re.reader(env, text).search(re.plain)
}

// next is first for a match that starts at an offset above 0, or later.
func (re *regex) next(env *Env, text string, from int) ([]int, error) {
	resumed, err := re.resumed()
	if err != nil {
		return nil, sqlerr.New(sqlerr.InvalidRegularExpression, "%v", err)
	}
	_, size := utf8.DecodeLastRuneInString(text[:from])
	at, err := re.reader(env, text[from-size:]).search(resumed)
	if at == nil {
		return nil, err
	}
	for i := range at {
		if at[i] >= 0 {
			at[i] += from - size
		}
	}
	return at[2:], nil
}

// each visits all matches, except an empty one that follows another at once.
func (re *regex) each(env *Env, text string, visit func(at []int) error) error {
	if re.isShort(text) {
		all := re.plain.FindAllStringSubmatchIndex(text, -1)
		for _, at := range all {
			if err := visit(at); err != nil {
				return err
			}
		}
		return env.Work(regexStep * len(text) * re.instructions * (1 + len(all)))
	}
	at, err := re.first(env, text)
	for last := -1; at != nil; {
		from := at[1]
		if from > last {
			if err := visit(at); err != nil {
				return err
			}
		}
		if from == len(text) {
			return nil
		}
		if at[0] == from {
			_, size := utf8.DecodeRuneInString(text[from:])
			from += size
		}
		last = at[1]
		at, err = re.next(env, text, from)
	}
	return err
}

// meteredReader reads a text until the run is cancelled.
type meteredReader struct {
	env     *Env
	rest    string
	perRune int
	err     error
}

func (re *regex) reader(env *Env, text string) *meteredReader {
	return &meteredReader{env: env, rest: text, perRune: regexStep * re.instructions}
}

func (r *meteredReader) ReadRune() (rune, int, error) {
	if r.err == nil {
		r.err = r.env.Work(r.perRune)
	}
	if r.err != nil || r.rest == "" {
		return 0, 0, io.EOF
	}
	c, size := utf8.DecodeRuneInString(r.rest)
	r.rest = r.rest[size:]
	return c, size, nil
}

func (r *meteredReader) search(re *regexp.Regexp) ([]int, error) {
	at := re.FindReaderSubmatchIndex(r)
	if r.err != nil {
		return nil, r.err
	}
	return at, nil
}
