package expr

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// matchFunctions returns those that give the groups of matches, split at them, or
// count them from a position.
func matchFunctions() []*Function {
	function := func(name string, list []types.Type, optional int, result types.Type, apply func(*Env, values) (types.Value, error)) *Function {
		return &Function{Name: name, Params: list, Optional: optional, Result: result, Apply: apply}
	}
	return []*Function{
		function("regexp_match", threeTexts, 1, arrayType, firstGroups),
		function("regexp_split_to_array", threeTexts, 1, arrayType, func(env *Env, a values) (types.Value, error) {
			parts, err := SplitAtMatches(env, a)
			return types.NewArray(parts...), err
		}),
		function("regexp_count", params(textType, textType, intType, textType), 1, types.IntegerType, func(env *Env, a values) (types.Value, error) {
			var count int64
			err := eachMatch(env, a, argOr(a, 3, types.Null), a[2], func([]int) bool {
				count++
				return true
			})
			return types.NewInt(count), err
		}),
		function("regexp_substr", params(textType, textType, intType, intType, textType, intType), 3, textType, nthSubstring),
		function("regexp_instr", params(textType, textType, intType, intType, intType, textType, intType), 5, types.IntegerType, matchPosition),
		function("regexp_replace", params(textType, textType, textType, intType, intType, textType), 2, textType, replaceFrom),
	}
}

var firstPlace = types.NewInt(1)

// eachMatch passes the matches of the pattern a[1] in the text a[0], from a
// position on, to yield until that returns false.
func eachMatch(env *Env, a values, flags, position types.Value, yield func(at []int) bool) error {
	re, err := compileRegexp(a[1].Text(), flags.Text())
	text := a[0].Text()
	switch {
	case err != nil:
		return err
	case position.Int() < 1:
		return badArgument("a search cannot start at position %s", position)
	case position.Int() > int64(utf8.RuneCountInString(text))+1:
		return nil
	}
	for from := len(prefixOf(text, position.Int()-1)); from <= len(text); {
		var at []int
		if from == 0 {
			at, err = re.first(env, text)
		} else {
			at, err = re.next(env, text, from)
		}
		if at == nil || !yield(at) {
			return err
		}
		from = at[1]
		if at[0] == at[1] {
			_, size := utf8.DecodeRuneInString(text[from:])
			from += max(size, 1)
		}
	}
	return nil
}

var errGlobalFlag = badArgument("the flag g has no meaning for this function")

func isGlobal(flags types.Value) bool { return strings.Contains(flags.Text(), "g") }

// MatchedGroups takes a text, a pattern and perhaps flags. It returns an array for
// the first match or, with flag g, for each: its groups, or else the whole match.
func MatchedGroups(env *Env, a []types.Value) (arrays []types.Value, err error) {
	if slices.ContainsFunc(a, types.Value.IsNull) {
		return nil, nil
	}
	flags := argOr(a, 2, types.Null)
	var failure error
	err = eachMatch(env, a, flags, firstPlace, func(at []int) bool {
		var groups values
		for group := min(1, len(at)/2-1); group < len(at)/2; group++ {
			groups = append(groups, groupText(a[0].Text(), at, group))
		}
		arrays = append(arrays, types.NewArray(groups...))
		failure = env.Keep(arrays[len(arrays)-1].Size())
		return isGlobal(flags) && failure == nil
	})
	if err != nil {
		return nil, err
	}
	return arrays, failure
}

func groupText(text string, at []int, group int) types.Value {
	if at[2*group] < 0 {
		return types.Null
	}
	return types.NewText(text[at[2*group]:at[2*group+1]])
}

func firstGroups(env *Env, a values) (types.Value, error) {
	if isGlobal(argOr(a, 2, types.Null)) {
		return types.Null, errGlobalFlag
	}
	arrays, err := MatchedGroups(env, a)
	return argOr(arrays, 0, types.Null), err
}

// SplitAtMatches takes a text, a pattern and perhaps flags, and returns what lies
// between the matches. An empty match counts only between two characters.
func SplitAtMatches(env *Env, a []types.Value) (parts []types.Value, err error) {
	flags := argOr(a, 2, types.Null)
	switch {
	case slices.ContainsFunc(a, types.Value.IsNull):
		return nil, nil
	case isGlobal(flags):
		return nil, errGlobalFlag
	}
	text, done := a[0].Text(), 0
	err = eachMatch(env, a, flags, firstPlace, func(at []int) bool {
		if at[0] < len(text) && at[1] > done {
			parts, done = append(parts, types.NewText(text[done:at[0]])), at[1]
		}
		return len(parts) < types.MaxElements
	})
	if len(parts) == types.MaxElements {
		return nil, types.ErrLongArray
	}
	return append(parts, types.NewText(text[done:])), err
}

// nthGroup returns the offsets of a group in one of the matches, or nil. The arguments
// start with a text, a pattern, a position and the number of the match.
func nthGroup(env *Env, a values, flags, group types.Value) (span []int, err error) {
	left := argOr(a, 3, firstPlace).Int()
	switch {
	case isGlobal(flags):
		return nil, errGlobalFlag
	case left < 1 || group.Int() < 0:
		return nil, badArgument("matches are numbered from 1, and groups from 0")
	}
	err = eachMatch(env, a, flags, argOr(a, 2, firstPlace), func(at []int) bool {
		left--
		wanted := clamped(group)
		if len(at) == 2 && wanted == 1 { // a pattern without groups is its own first
			wanted = 0
		}
		if left == 0 && wanted < int64(len(at)/2) && at[2*wanted] >= 0 {
			span = at[2*wanted : 2*wanted+2]
		}
		return left > 0
	})
	return span, err
}

func nthSubstring(env *Env, a values) (types.Value, error) {
	span, err := nthGroup(env, a, argOr(a, 4, types.Null), argOr(a, 5, types.Null))
	if span == nil {
		return types.Null, err
	}
	return groupText(a[0].Text(), span, 0), nil
}

func matchPosition(env *Env, a values) (types.Value, error) {
	end := argOr(a, 4, types.Null).Int()
	if end != 0 && end != 1 {
		return types.Null, badArgument("regexp_instr takes 0 for the start of a match or 1 for its end, not %d", end)
	}
	span, err := nthGroup(env, a, argOr(a, 5, types.Null), argOr(a, 6, types.Null))
	if span == nil {
		return types.NewInt(0), err
	}
	return types.NewInt(int64(utf8.RuneCountInString(a[0].Text()[:span[end]])) + 1), nil
}

// replaceFrom replaces one of the matches from a position on, or with the number 0 all of them.
func replaceFrom(env *Env, a values) (types.Value, error) {
	text, wanted := a[0].Text(), argOr(a, 4, firstPlace).Int()
	if wanted < 0 {
		return types.Null, badArgument("there is no match number %d", wanted)
	}
	var out []byte
	var failure error
	done, number := 0, int64(0)
	err := eachMatch(env, a, argOr(a, 5, types.Null), a[3], func(at []int) bool {
		number++
		if wanted == 0 || number == wanted {
			out, failure = appendReplacement(append(out, text[done:at[0]]...), a[2].Text(), text, at)
			done = at[1]
		}
		if failure == nil {
			failure = env.Work(len(a[2].Text()))
		}
		return failure == nil && number != wanted
	})
	if err != nil {
		return types.Null, err
	}
	return types.NewText(string(out) + text[done:]), failure
}

// similarToRegexp turns a pattern of SIMILAR TO, and perhaps its escape character, into a regular expression.
func similarToRegexp(a values) (types.Value, error) {
	escape := argOr(a, 1, types.NewText(`\`)).Text()
	if utf8.RuneCountInString(escape) > 1 {
		return types.Null, sqlerr.New(sqlerr.InvalidEscapeSequence, "the escape %s is more than one character", types.Excerpt(escape))
	}
	var out strings.Builder
	escaped, inClass := false, false
	for _, r := range a[0].Text() {
		written, plain := string(r), false
		switch {
		case escaped:
			written, escaped = `\`+written, false
		case written == escape:
			written, escaped = "", true
		case r == '\\':
			written = `\\`
		case inClass:
			inClass = r != ']'
		default:
			inClass, plain = r == '[', true
		}
		if meaning, special := similarMeanings[r]; special && plain {
			written = meaning
		}
		out.WriteString(written)
	}
	return types.NewText("^(?:" + out.String() + ")$"), nil
}

var similarMeanings = map[rune]string{'%': ".*", '_': ".", '(': "(?:", '.': `\.`, '^': `\^`, '$': `\$`}
