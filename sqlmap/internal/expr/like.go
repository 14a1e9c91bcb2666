package expr

import (
	"strings"
	"unicode/utf8"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Pattern is a compiled LIKE pattern. Matching takes at most the product of the
// two lengths: each stretch between % signs has a fixed length, so its first
// occurrence is the best.
type Pattern struct {
	stretches []stretch // at least one
}

// stretch is the part of a pattern between two % signs.
type stretch struct {
	literals []string // with one character of any kind between each two
	length   int      // in characters
}

const maxWildcards = 1_000_000

// compilePattern compiles a LIKE pattern. The escape is one character, or empty
// for none.
func compilePattern(pattern, escape string, escapesAny bool) (*Pattern, error) {
	if utf8.RuneCountInString(escape) > 1 {
		return nil, sqlerr.New(sqlerr.InvalidEscapeCharacter, "the escape of LIKE must be one character, not %s", types.Excerpt(escape))
	}
	if len(pattern) > maxWildcards && strings.Count(pattern, "%")+strings.Count(pattern, "_") > maxWildcards {
		return nil, sqlerr.New(sqlerr.ProgramLimitExceeded, "a pattern may have at most %d wildcards", maxWildcards)
	}
	var p Pattern
	var current stretch
	var literal []byte
	for rest := pattern; rest != ""; {
		c := prefixOf(rest, 1)
		rest = rest[len(c):]
		switch c {
		case escape:
			c = prefixOf(rest, 1)
			rest = rest[len(c):]
			if c == "" || !escapesAny && c != "%" && c != "_" && c != escape {
				return nil, sqlerr.New(sqlerr.InvalidEscapeSequence, "in the pattern %s, %s must be followed by %%, _ or itself",
					types.Excerpt(pattern), escape)
			}
		case "%":
			p.stretches = append(p.stretches, stretch{append(current.literals, string(literal)), current.length})
			current, literal = stretch{}, literal[:0]
			continue
		case "_":
			current.literals, literal, c = append(current.literals, string(literal)), literal[:0], ""
		}
		literal = append(literal, c...)
		current.length++
	}
	p.stretches = append(p.stretches, stretch{append(current.literals, string(literal)), current.length})
	return &p, nil
}

// Prefix returns the text with which every match starts (a CHAR with its
// padding), and whether every text that starts with it matches.
func (p *Pattern) Prefix() (prefix string, sufficient bool) {
	first := p.stretches[0].literals
	sufficient = len(first) == 1 && len(p.stretches) > 1
	for _, s := range p.stretches[1:] {
		sufficient = sufficient && s.length == 0
	}
	return first[0], sufficient
}

// match reports whether the pattern matches all of text.
func (p *Pattern) match(env *Env, text string) (bool, error) {
	text, ok := p.stretches[0].cut(text)
	last := len(p.stretches) - 1
	if !ok || last == 0 {
		return ok && text == "", nil
	}
	for _, s := range p.stretches[1:last] {
		var err error
		text, ok, err = s.find(env, text)
		if !ok {
			return false, err
		}
	}
	_, ok = p.stretches[last].cut(suffixOf(text, int64(p.stretches[last].length)))
	return ok, nil
}

// suffixOf returns the last n characters of s.
func suffixOf(s string, n int64) string {
	start := len(s)
	for ; n > 0 && start > 0; n-- {
		_, size := utf8.DecodeLastRuneInString(s[:start])
		start -= size
	}
	return s[start:]
}

// cut matches the stretch at the start of text, and returns what follows.
func (s stretch) cut(text string) (rest string, ok bool) {
	for i, literal := range s.literals {
		if i > 0 {
			if text == "" {
				return "", false
			}
			_, size := utf8.DecodeRuneInString(text)
			text = text[size:]
		}
		if text, ok = strings.CutPrefix(text, literal); !ok {
			return "", false
		}
	}
	return text, true
}

// find returns what follows the first match of the stretch in text.
func (s stretch) find(env *Env, text string) (rest string, ok bool, err error) {
	for len(text) >= s.length {
		if err := env.Work(s.length); err != nil {
			return "", false, err
		}
		start := strings.Index(text, s.literals[0])
		if start < 0 {
			break
		}
		if rest, ok = s.cut(text[start:]); ok {
			return rest, true, nil
		}
		_, size := utf8.DecodeRuneInString(text[start:])
		text = text[start+size:]
	}
	return "", false, nil
}

// seesPadding reports whether trailing blanks can decide a match.
func (p *Pattern) seesPadding() bool {
	for _, s := range p.stretches {
		if len(s.literals) > 1 || strings.HasSuffix(s.literals[0], " ") {
			return true
		}
	}
	return len(p.stretches) == 1 || p.stretches[len(p.stretches)-1].length > 0
}

// Compile evaluates the pattern and the escape, whose columns are outer values.
// It returns nil if one of them is NULL. With IgnoreCase the pattern is in lower case.
func (e *Like) Compile(env *Env) (*Pattern, error) {
	pattern, err := Evaluate(env, e.Pattern)
	if err != nil {
		return nil, err
	}
	escape, err := Evaluate(env, e.escape())
	if err != nil {
		return nil, err
	}
	return e.compile(env, pattern, escape)
}

var noEscape = NewConstant(types.NewText(""))

func (e *Like) escape() Expr {
	if e.Escape == nil {
		return noEscape
	}
	return e.Escape
}

func (e *Like) compile(env *Env, pattern, escape types.Value) (*Pattern, error) {
	if pattern.IsNull() || escape.IsNull() {
		return nil, nil
	}
	if e.Escape == nil {
		warnOfBackslash(env, pattern)
	}
	p, err := compilePattern(pattern.Text(), escape.Text(), e.EscapesAny)
	if err == nil && e.IgnoreCase {
		for _, s := range p.stretches {
			for i, literal := range s.literals {
				s.literals[i] = strings.ToLower(literal)
			}
		}
	}
	return p, err
}

// warnOfBackslash warns if a pattern without an escape seems to be written for PostgreSQL.
func warnOfBackslash(env *Env, pattern types.Value) {
	text := pattern.Text()
	if strings.Contains(text, `\%`) || strings.Contains(text, `\_`) || strings.Contains(text, `\\`) {
		env.Warn(sqlerr.New(sqlerr.Warning, "the backslash in the pattern %s matches a backslash, and escapes only in mode POSTGRES or with ESCAPE '\\'", pattern.SQL()).
			WithHint(`a client can connect with options=-csqlmode=POSTGRES; ESCAPE '' says that the backslash is meant to match`))
	}
}

type likeKernel struct {
	result
	e       *Like
	args    []kernel // the text, the pattern and the escape
	vectors []*types.Vector

	source  [2]types.Value // the pattern and escape last compiled
	run     *run           // which has had their warning
	pattern *Pattern
	pad     bool
}

func (c *compiler) compileLike(e *Like) kernel {
	return &likeKernel{result: resultOf(types.BooleanType), e: e, args: c.compileAll([]Expr{e.Arg, e.Pattern, e.escape()})}
}

func (k *likeKernel) eval(in input, rows []int32) (_ *types.Vector, err error) {
	if k.vectors, err = evalAll(k.vectors, k.args, in, rows); err != nil {
		return nil, err
	}
	_, samePattern := k.args[1].(*uniformKernel)
	_, sameEscape := k.args[2].(*uniformKernel)
	texts, out := k.vectors[0], k.start(len(rows))
	for i, text := range texts.Strings {
		if i == 0 || !samePattern || !sameEscape {
			if err := k.use(in.env, k.vectors[1].Value(i), k.vectors[2].Value(i)); err != nil {
				return nil, err
			}
		}
		if k.pattern == nil || texts.IsNull(i) {
			out.SetNull(i)
			continue
		}
		if k.pad {
			text = texts.Type.Pad(text)
		}
		if k.e.IgnoreCase {
			text = strings.ToLower(text)
		}
		matches, err := k.pattern.match(in.env, text)
		if err == nil {
			err = in.env.Work(len(text))
		}
		if err != nil {
			return nil, err
		}
		out.Ints[i] = intOf(matches)
	}
	return out, nil
}

func (k *likeKernel) use(env *Env, pattern, escape types.Value) error {
	source := [2]types.Value{pattern, escape}
	if source == k.source && env.run == k.run {
		return nil
	}
	if err := env.Work(wideStep * pattern.Size()); err != nil {
		return err
	}
	p, err := k.e.compile(env, pattern, escape)
	if err == nil {
		k.run = env.run
		k.source, k.pattern, k.pad = source, p, p != nil && k.e.Arg.Type().Kind == types.Char && p.seesPadding()
	}
	return err
}
