package expr

import (
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// regexpFunctions returns those that take a text and then a regular expression, in RE2's syntax.
func regexpFunctions() []*Function {
	// The flags are the last parameter, which may be left out.
	function := func(name string, list []types.Type, result types.Type, apply func(*Env, *regex, values) (types.Value, error)) *Function {
		return &Function{Name: name, Params: list, Optional: 1, Result: result, Apply: func(env *Env, a values) (types.Value, error) {
			re, err := compileRegexp(a[1].Text(), argOr(a, len(list)-1, types.Null).Text())
			if err != nil {
				return types.Null, err
			}
			return apply(env, re, a)
		}}
	}
	operator := func(name, flags string, want bool) *Function {
		return &Function{Name: name, Params: twoTexts, Result: boolType, Apply: func(env *Env, a values) (types.Value, error) {
			matches, err := matchesRegexp(env, a[0].Text(), a[1].Text(), flags)
			return types.NewBool(matches == want), err
		}}
	}
	return []*Function{
		operator("~", "", true), operator("~*", "i", true), operator("!~", "", false), operator("!~*", "i", false),
		function("regexp_like", threeTexts, boolType, func(env *Env, re *regex, a values) (types.Value, error) {
			matches, err := re.matches(env, a[0].Text())
			return types.NewBool(matches), err
		}),
		function("regexp_count", threeTexts, types.IntegerType, func(env *Env, re *regex, a values) (types.Value, error) {
			var count int64
			err := re.each(env, a[0].Text(), func([]int) error {
				count++
				return nil
			})
			return types.NewInt(count), err
		}),
		function("regexp_substr", threeTexts, textType, func(env *Env, re *regex, a values) (types.Value, error) {
			return submatch(env, re, a[0].Text(), 0)
		}),
		function("regexp_replace", params(textType, textType, textType, textType), textType, regexpReplace),
		{Name: "substring", Params: twoTexts, Result: textType, Apply: func(env *Env, a values) (types.Value, error) {
			re, err := compileRegexp(a[1].Text(), "")
			if err != nil {
				return types.Null, err
			}
			return submatch(env, re, a[0].Text(), min(1, re.plain.NumSubexp()))
		}},
	}
}

func matchesRegexp(env *Env, text, pattern, flags string) (bool, error) {
	re, err := compileRegexp(pattern, flags)
	if err != nil {
		return false, err
	}
	return re.matches(env, text)
}

// submatch returns a group of the first match, or NULL.
func submatch(env *Env, re *regex, text string, group int) (types.Value, error) {
	at, err := re.first(env, text)
	if at == nil || at[2*group] < 0 {
		return types.Null, err
	}
	return types.NewText(text[at[2*group]:at[2*group+1]]), err
}

// regexpReplace replaces the first match, or with flag g all.
func regexpReplace(env *Env, re *regex, a values) (types.Value, error) {
	text, replacement := a[0].Text(), a[2].Text()
	var out []byte
	done := 0
	replace := func(at []int) (err error) {
		out, err = appendReplacement(append(out, text[done:at[0]]...), replacement, text, at)
		done = at[1]
		if err != nil {
			return err
		}
		return env.Work(len(replacement))
	}
	if strings.Contains(argOr(a, 3, types.Null).Text(), "g") {
		err := re.each(env, text, replace)
		return types.NewText(string(out) + text[done:]), err
	}
	at, err := re.first(env, text)
	if at != nil {
		err = replace(at)
	}
	return types.NewText(string(out) + text[done:]), err
}

// appendReplacement lets \1 to \9 stand for the groups of a match, and \& for all of it.
func appendReplacement(out []byte, replacement, text string, at []int) ([]byte, error) {
	for i := 0; i < len(replacement); i++ {
		group := -1
		if replacement[i] == '\\' && i+1 < len(replacement) {
			group = strings.IndexByte(`&123456789\`, replacement[i+1])
		}
		if group >= 0 {
			i++
		}
		switch {
		case group < 0 || replacement[i] == '\\':
			out = append(out, replacement[i])
		case 2*group < len(at) && at[2*group] >= 0:
			out = append(out, text[at[2*group]:at[2*group+1]]...)
		}
		if err := checkTextSize(int64(len(out))); err != nil {
			return nil, err
		}
	}
	return out, nil
}
