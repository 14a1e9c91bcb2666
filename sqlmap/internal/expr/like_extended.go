package expr

import (
	"regexp"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has the patterns of Adabas D, which add *, ? and classes of characters to LIKE.

// ExtendedLike is Like with those patterns. The escape may be nil.
func (b *Builder) ExtendedLike(e, pattern, escape Expr) (Expr, error) {
	args := []Expr{e, pattern}
	if escape != nil {
		args = append(args, escape)
	}
	if isByteString(e) && isBytes(pattern.Type().Kind) {
		var err error
		if args, err = mapExprs(args, b.bytesAsText); err != nil {
			return nil, err
		}
	}
	like := []*Function{expansion("like", threeTexts, extendedLike).optional(1)}
	return b.CallOneOf(like, b.timesAsTexts("like", like, args))
}

// extendedLike leaves a known pattern that has none of the extensions to LIKE, which descriptors serve.
func extendedLike(b *Builder, args []Expr) (Expr, error) {
	if c, known := args[1].(*Constant); known && !strings.ContainsAny(c.Value.Text(), "*?(\x1E\x1F") {
		return b.Like(args[0], args[1], append(args, nil)[2], false)
	}
	return b.CallOneOf([]*Function{{Name: "like", Params: threeTexts, Optional: 1, Result: boolType, Apply: matchesExtended}}, args)
}

func matchesExtended(env *Env, a values) (types.Value, error) {
	if len(a) < 3 {
		warnOfBackslash(env, a[1])
	}
	pattern := types.TrimBlanks(a[1].Text())
	if len(pattern) > maxRegexpSize {
		return types.Null, errLongRegexp
	}
	matches, err := matchesRegexp(env, types.TrimBlanks(a[0].Text()), patternAsRegexp(pattern, argOr(a, 2, types.Null).Text()), "")
	return types.NewBool(matches), err
}

func patternAsRegexp(pattern, escape string) string {
	var re strings.Builder
	for pattern != "" {
		c := prefixOf(pattern, 1)
		pattern = pattern[len(c):]
		switch class, rest, closed := strings.Cut(pattern, ")"); {
		case c == escape && pattern != "":
			re.WriteString(regexp.QuoteMeta(prefixOf(pattern, 1)))
			pattern = after(pattern, 1)
		case strings.Contains("%*\x1F", c):
			re.WriteString(".*")
		case strings.Contains("_?\x1E", c):
			re.WriteString(".")
		case c == "(" && closed && class != "":
			re.WriteString("[")
			if strings.Contains("^~¬", prefixOf(class, 1)) {
				re.WriteString("^")
				class = after(class, 1)
			}
			re.WriteString(regexp.QuoteMeta(class) + "]")
			pattern = rest
		default:
			re.WriteString(regexp.QuoteMeta(c))
		}
	}
	return "(?s)^" + re.String() + "$"
}
