package expr

import (
	"crypto/md5"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// maxTextSize bounds, in bytes, a text that a function makes longer.
const maxTextSize = 256 << 20

func checkTextSize(size int64) error {
	if size > maxTextSize {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "the result would be longer than the %d bytes that a computed text may have", maxTextSize)
	}
	return nil
}

var (
	oneText    = params(textType)
	twoTexts   = params(textType, textType)
	threeTexts = params(textType, textType, textType)
	textAndInt = params(textType, intType)
	blank      = types.NewText(" ")
)

func textFunctions() []*Function {
	measure := func(name string, param types.Type, f func(string) int) *Function {
		return total(name, params(param), types.IntegerType, func(a values) types.Value { return types.NewInt(int64(f(a[0].Text()))) })
	}
	transform := func(name string, f func(string) string) *Function {
		return total(name, oneText, textType, func(a values) types.Value { return types.NewText(f(a[0].Text())) })
	}
	return withAliases([]*Function{
		{Name: "||", Params: params(anyType, anyType), Expand: concatenation},
		define("concat", params(anyType), textType, func(a values) (types.Value, error) { return joinValues(a, "") }).ofAnyValues(),
		define("concat_ws", params(textType, anyType), textType, func(a values) (types.Value, error) {
			if a[0].IsNull() {
				return types.Null, nil
			}
			return joinValues(a[1:], a[0].Text())
		}).ofAnyValues(),
		measure("length", textType, utf8.RuneCountInString),
		measure("octet_length", textType, func(s string) int { return len(s) }),
		measure("octet_length", binaryType, func(s string) int { return len(s) }),
		measure("bit_length", textType, func(s string) int { return 8 * len(s) }),
		measure("ascii", textType, firstCodePoint),
		transform("upper", strings.ToUpper),
		transform("lower", strings.ToLower),
		transform("initcap", capitalise),
		transform("reverse", reverse),
		transform("md5", func(s string) string {
			digest := md5.Sum([]byte(s))
			return hex.EncodeToString(digest[:])
		}),
		transform("soundex", soundex),
		trimmer("btrim", strings.TrimFunc),
		trimmer("ltrim", strings.TrimLeftFunc),
		trimmer("rtrim", strings.TrimRightFunc),
		define("substring", params(textType, intType, intType), textType, substring).optional(1).batched(substrings),
		define("overlay", params(textType, textType, intType, intType), textType, overlay).optional(1),
		total("left", textAndInt, textType, func(a values) types.Value { return end(a, prefixOf) }),
		total("right", textAndInt, textType, func(a values) types.Value { return end(a, suffixOf) }),
		total("strpos", twoTexts, types.IntegerType, func(a values) types.Value { return position(a[0], a[1]) }),
		total("position", twoTexts, types.IntegerType, func(a values) types.Value { return position(a[1], a[0]) }),
		total("starts_with", twoTexts, boolType, func(a values) types.Value { return types.NewBool(strings.HasPrefix(a[0].Text(), a[1].Text())) }),
		padder("lpad", true),
		padder("rpad", false),
		define("repeat", textAndInt, textType, func(a values) (types.Value, error) { return repeat(a[0].Text(), a[1].Int()) }),
		define("replace", threeTexts, textType, replace),
		total("translate", threeTexts, textType, translate),
		define("split_part", params(textType, textType, intType), textType, splitPart),
		define("chr", params(intType), textType, character),
		total("to_hex", params(intType), textType, func(a values) types.Value { return types.NewText(strconv.FormatUint(uint64(a[0].Int()), 16)) }),
		total("hex", params(binaryType), textType, func(a values) types.Value { return types.NewText(a[0].String()) }),
		total("hex", oneBytea, textType, func(a values) types.Value {
			return types.NewText(strings.ToUpper(hex.EncodeToString([]byte(a[0].Text()))))
		}),
		transform("hex", func(s string) string { return strings.ToUpper(hex.EncodeToString([]byte(s))) }),
	}, map[string]string{
		"char_length": "length", "character_length": "length", "substr": "substring", "trim": "btrim", "instr": "strpos",
	})
}

// asText converts e to a text as CAST does, unless it is one.
func (b *Builder) asText(e Expr) Expr {
	e = b.Settle(e)
	if e.Type().Kind.IsText() {
		return e
	}
	return b.cast(e, textType, Explicit)
}

var concatenate = define("||", twoTexts, textType, func(a values) (types.Value, error) {
	return types.NewText(a[0].Text() + a[1].Text()), checkTextSize(int64(len(a[0].Text()) + len(a[1].Text())))
})

func concatenation(b *Builder, args []Expr) (Expr, error) {
	if args[0].Type().Kind == types.Array || args[1].Type().Kind == types.Array {
		return b.joinArrays(args[0], args[1])
	}
	if joinsJSON(args) {
		return b.CallOneOf([]*Function{concatJSON}, args)
	}
	if areBytes(args) && b.Dialect.EscapedBytea || args[0].Type() == byteaType && args[1].Type() == byteaType {
		return b.CallOneOf([]*Function{joinBytes}, args)
	}
	return b.fold(&Call{concatenate, []Expr{b.asText(args[0]), b.asText(args[1])}, textType}), nil
}

func joinValues(args values, separator string) (types.Value, error) {
	var texts []string
	size := 0
	for _, v := range args {
		if !v.IsNull() {
			texts = append(texts, v.String())
			size += len(texts[len(texts)-1]) + len(separator)
		}
	}
	if err := checkTextSize(int64(size)); err != nil {
		return types.Null, err
	}
	return types.NewText(strings.Join(texts, separator)), nil
}

func firstCodePoint(s string) int {
	for _, r := range s {
		return int(r)
	}
	return 0
}

func character(a values) (types.Value, error) {
	n := a[0].Int()
	if n < 0 || n > unicode.MaxRune || !utf8.ValidRune(rune(n)) {
		return types.Null, badArgument("%d is not the code of a character", n)
	}
	return types.NewText(string(rune(n))), nil
}

func capitalise(s string) string {
	inWord := false
	return strings.Map(func(r rune) rune {
		wasInWord := inWord
		inWord = unicode.IsLetter(r) || unicode.IsDigit(r)
		if wasInWord {
			return unicode.ToLower(r)
		}
		return unicode.ToUpper(r)
	}, s)
}

func reverse(s string) string {
	reversed := make([]byte, 0, len(s))
	for s != "" {
		_, size := utf8.DecodeLastRuneInString(s)
		reversed, s = append(reversed, s[len(s)-size:]...), s[:len(s)-size]
	}
	return string(reversed)
}

// soundex returns the American Soundex code of the letters A to Z in s.
func soundex(s string) string {
	const groups = "0123012-02245501262301-202" // H and W do not separate equal codes
	var code []byte
	var last byte
	for _, r := range strings.ToUpper(s) {
		if r < 'A' || r > 'Z' {
			continue
		}
		group := groups[r-'A']
		switch {
		case code == nil:
			code = append(code, byte(r))
		case group == '-':
			continue
		case group != '0' && group != last:
			code = append(code, group)
		}
		last = group
	}
	if code == nil {
		return ""
	}
	return string(append(code, "000"...)[:4])
}

// after returns s without its first n characters.
func after(s string, n int64) string { return s[len(prefixOf(s, n)):] }

// clamped returns a count or position within a range that sums cannot overflow.
func clamped(v types.Value) int64 { return max(min(v.Int(), 1<<50), -1<<50) }

// substrings is substring for a batch of short texts, with usual positions and lengths.
func substrings(out *types.Vector, args []*types.Vector) bool {
	const longest = 1 << 10
	if len(args) < 3 || args[0].Rep() != types.RepString || args[1].Rep() != types.RepInt || args[2].Rep() != types.RepInt {
		return false
	}
	for i, text := range args[0].Strings {
		start, length := args[1].Ints[i], args[2].Ints[i]
		if start < 1 || length < 0 || len(text) > longest {
			return false
		}
		out.Strings[i] = prefixOf(after(text, start-1), length)
	}
	return true
}

func substring(a values) (types.Value, error) {
	skip := clamped(a[1]) - 1
	rest := after(a[0].Text(), skip)
	switch {
	case len(a) < 3:
		return types.NewText(rest), nil
	case a[2].Int() < 0:
		return types.Null, sqlerr.New(sqlerr.SubstringError, "a substring cannot have the length %d", a[2].Int())
	}
	return types.NewText(prefixOf(rest, clamped(a[2])+min(skip, 0))), nil
}

func overlay(a values) (types.Value, error) {
	s, insert, keep := a[0].Text(), a[1].Text(), clamped(a[2])-1
	if keep < 0 {
		return types.Null, sqlerr.New(sqlerr.SubstringError, "overlay cannot start at position %d", a[2].Int())
	}
	count := clamped(argOr(a, 3, types.NewInt(int64(utf8.RuneCountInString(insert)))))
	return types.NewText(prefixOf(s, keep) + insert + after(s, keep+count)), nil
}

// end takes n characters from one end of a text, or all but -n.
func end(a values, take func(string, int64) string) types.Value {
	n := clamped(a[1])
	if n < 0 {
		n += int64(utf8.RuneCountInString(a[0].Text()))
	}
	return types.NewText(take(a[0].Text(), n))
}

func position(text, sought types.Value) types.Value {
	before, _, found := strings.Cut(text.Text(), sought.Text())
	if !found {
		return types.NewInt(0)
	}
	return types.NewInt(int64(utf8.RuneCountInString(before)) + 1)
}

func repeat(s string, count int64) (types.Value, error) {
	count = max(0, min(count, maxTextSize+1))
	if err := checkTextSize(count * int64(len(s))); err != nil {
		return types.Null, err
	}
	return types.NewText(strings.Repeat(s, int(count))), nil
}

func padder(name string, left bool) *Function {
	return define(name, params(textType, intType, textType), textType, func(a values) (types.Value, error) {
		length, fill := clamped(a[1]), argOr(a, 2, blank).Text()
		s := prefixOf(a[0].Text(), length)
		missing := length - int64(utf8.RuneCountInString(s))
		padding, err := repeat(fill, missing/int64(max(1, utf8.RuneCountInString(fill)))+1)
		if left {
			return types.NewText(prefixOf(padding.Text(), missing) + s), err
		}
		return types.NewText(s + prefixOf(padding.Text(), missing)), err
	}).optional(1)
}

func replace(a values) (types.Value, error) {
	s, old, replacement := a[0].Text(), a[1].Text(), a[2].Text()
	if old == "" {
		return a[0], nil
	}
	if err := checkTextSize(int64(len(s)) + int64(strings.Count(s, old))*int64(len(replacement)-len(old))); err != nil {
		return types.Null, err
	}
	return types.NewText(strings.ReplaceAll(s, old, replacement)), nil
}

// placesIn returns a function that gives the first place of a character in a list, or -1.
func placesIn(list string) func(rune) int {
	const longestSearched = 64
	if len(list) <= longestSearched {
		characters := []rune(list)
		return func(r rune) int { return slices.Index(characters, r) }
	}
	places, place := map[rune]int{}, 0
	for _, r := range list {
		place++
		if places[r] == 0 {
			places[r] = place
		}
	}
	return func(r rune) int { return places[r] - 1 }
}

func translate(a values) types.Value {
	placeOf, to := placesIn(a[1].Text()), []rune(a[2].Text())
	return types.NewText(strings.Map(func(r rune) rune {
		switch i := placeOf(r); {
		case i < 0:
			return r
		case i < len(to):
			return to[i]
		}
		return -1
	}, a[0].Text()))
}

// trimmer returns a function that removes the characters of a list, by default blanks.
func trimmer(name string, trim func(string, func(rune) bool) string) *Function {
	return total(name, twoTexts, textType, func(a values) types.Value {
		removed := func(r rune) bool { return r == ' ' }
		if len(a) > 1 {
			placeOf := placesIn(a[1].Text())
			removed = func(r rune) bool { return placeOf(r) >= 0 }
		}
		return types.NewText(trim(a[0].Text(), removed))
	}).optional(1)
}

func splitPart(a values) (types.Value, error) {
	text, separator, n := a[0].Text(), a[1].Text(), a[2].Int()
	parts := int64(1)
	if separator != "" {
		parts += int64(strings.Count(text, separator))
	}
	switch {
	case n == 0:
		return types.Null, badArgument("split_part counts parts from 1, or from -1 at the end")
	case n < 0:
		n += parts + 1
	}
	if n < 1 || n > parts {
		return types.NewText(""), nil
	}
	for range n - 1 {
		_, text, _ = strings.Cut(text, separator)
	}
	if n < parts {
		text, _, _ = strings.Cut(text, separator)
	}
	return types.NewText(text), nil
}
