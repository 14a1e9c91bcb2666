package expr

import (
	"strings"
	"unicode/utf8"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has the functions of Adabas D, where a text is a field of fixed
// length that blanks or other characters fill.

// fillFunctions returns those whose names mean nothing else.
func fillFunctions() []*Function {
	return []*Function{
		define("index", params(textType, textType, intType, intType), types.IntegerType, nthPosition).optional(2),
		filler("lfill", "lpad"), filler("rfill", "rpad"),
		{Name: "expand", Params: textAndInt, Expand: func(b *Builder, args []Expr) (Expr, error) {
			return b.CallOneOf(fillTo, append(args, NewLiteral(" "), NewLiteral("rpad")))
		}},
	}
}

func transliterations() []*Function {
	return []*Function{
		total("mapchar", textAndInt, textType, transliterate).optional(1),
		total("alpha", textAndInt, textType, func(a values) types.Value { return types.NewText(strings.ToUpper(transliterate(a).Text())) }).optional(1),
	}
}

// withinColumns makes the length of a column the default for the optional last argument of some functions.
func withinColumns(functions []*Function) (limited []*Function) {
	for _, f := range functions {
		limited = append(limited, expansion(f.Name, f.Params, func(b *Builder, args []Expr) (Expr, error) {
			length := args[0].Type().Length
			ofColumn := len(args) == 1 && length > 0 && is[*Column](b.collated(args[0], nil), nil)
			whole, err := b.CallOneOf([]*Function{f}, args)
			if err != nil || !ofColumn {
				return whole, err
			}
			return b.CallOneOf(cutToColumn, []Expr{whole, intConstant(length)})
		}).optional(1))
	}
	return limited
}

var cutToColumn = []*Function{inSession("cut", textAndInt, textType, func(env *Env, a values) (types.Value, error) {
	cut := prefixOf(a[0].Text(), a[1].Int())
	if len(cut) < len(strings.TrimRight(a[0].Text(), " ")) {
		env.Warn(sqlerr.New(sqlerr.WarningTruncation, "a mapped text was cut to the %d characters of its column", a[1].Int()).
			WithHint("give MAPCHAR or ALPHA a length"))
	}
	return types.NewText(cut), nil
})}

// paddedTextMeanings returns the functions that mean something else in other modes.
func paddedTextMeanings() []*Function {
	replacing := define("replace", threeTexts, textType, func(a values) (types.Value, error) {
		if a[0].IsNull() || a[1].IsNull() {
			return a[0], nil
		}
		return replace(values{a[0], a[1], types.NewText(argOr(a, 2, types.Null).Text())})
	}).optional(1)
	replacing.TakesNulls = true
	translating := define("translate", threeTexts, textType, func(a values) (types.Value, error) {
		switch {
		case a[0].IsNull() || a[1].IsNull():
			return a[0], nil
		case a[2].IsNull():
			return types.Null, nil
		case utf8.RuneCountInString(a[1].Text()) != utf8.RuneCountInString(a[2].Text()):
			return types.Null, badArgument("the two lists of translate must be equally long")
		}
		return translate(a), nil
	})
	translating.TakesNulls = true
	return []*Function{
		replacing, translating, lengthener("lpad", true), lengthener("rpad", false),
		afterBlanks(trimmer("trim", strings.TrimFunc)), afterBlanks(trimmer("btrim", strings.TrimFunc)), afterBlanks(trimmer("rtrim", strings.TrimRightFunc)),
		byteTrimmer("trim", true, true), byteTrimmer("btrim", true, true), byteTrimmer("rtrim", false, true),
		{Name: "||", Params: params(anyType, anyType), Expand: paddedConcatenation},
		expansion("ucase", oneText, func(b *Builder, args []Expr) (Expr, error) { return b.Call("upper", args...) }),
		expansion("lcase", oneText, func(b *Builder, args []Expr) (Expr, error) { return b.Call("lower", args...) }),
		total("length", params(boolType), types.IntegerType, func(values) types.Value { return types.NewInt(1) }),
		total("length", oneBytea, types.IntegerType, func(a values) types.Value { return types.NewInt(int64(len(a[0].Text()))) }),
		total("length", oneText, types.IntegerType, func(a values) types.Value {
			return types.NewInt(int64(utf8.RuneCountInString(types.TrimBlanks(a[0].Text()))))
		}),
		total("length", params(types.BinaryType(0)), types.IntegerType, func(a values) types.Value {
			return types.NewInt(int64(len(strings.TrimRight(a[0].Text(), "\x00"))))
		}),
		{Name: "length", Params: params(decimalType), Expand: numberLength},
		{Name: "length", Params: params(floatType), Expand: numberLength},
		define("substr", params(textType, intType, intType), textType, func(a values) (types.Value, error) {
			v, err := substring(a)
			if missing := argOr(a, 2, types.NewInt(0)).Int() - int64(utf8.RuneCountInString(v.Text())); err == nil && missing > 0 {
				return fill(values{v, a[2], blank, types.NewText("rpad")})
			}
			return v, err
		}).optional(1),
		{Name: "chr", Params: params(anyType, intType), Optional: 1, Result: textType, Apply: toCharacters},
		total("sysdba", oneText, textType, func(values) types.Value { return types.NewText("DBA") }).optional(1),
	}
}

// afterBlanks makes a function drop the blanks at the end of its first argument before anything else.
func afterBlanks(f *Function) *Function {
	apply := f.Apply
	f.Apply = func(env *Env, a values) (types.Value, error) {
		return apply(env, append(values{types.NewText(types.TrimBlanks(a[0].Text()))}, a[1:]...))
	}
	return f
}

// paddedConcatenation leaves out the blanks at the end of a VARCHAR column, as at that of a CHAR.
func paddedConcatenation(b *Builder, args []Expr) (Expr, error) {
	for i, arg := range args {
		if t := arg.Type(); t.Kind == types.VarChar && t.Length > 0 && is[*Column](b.collated(arg, nil), nil) {
			args[i] = b.cast(arg, types.CharType(t.Length), Lossless)
		}
	}
	return concatenation(b, args)
}

func nthPosition(a values) (types.Value, error) {
	one := types.NewInt(1)
	at, nth := clamped(argOr(a, 2, one))-1, argOr(a, 3, one).Int()
	if at < 0 || nth < 1 {
		return types.Null, badArgument("index counts positions and occurrences from 1")
	}
	if a[1].Text() == "" {
		return types.NewInt(at + 1), nil
	}
	for rest := after(a[0].Text(), at); nth > 0; nth-- {
		next := position(types.NewText(rest), a[1]).Int()
		if next == 0 || rest == "" {
			return types.NewInt(0), nil
		}
		at, rest = at+next, after(rest, next)
	}
	return types.NewInt(at), nil
}

// fillTo takes a text, a length, a character and "lpad" or "rpad".
var fillTo = []*Function{define("fill", params(textType, intType, textType, textType), textType, fill)}

func fill(a values) (types.Value, error) {
	text := types.TrimBlanks(a[0].Text())
	if int64(utf8.RuneCountInString(text)) > a[1].Int() {
		return types.Null, sqlerr.New(sqlerr.StringTruncation, "%s is longer than the %d characters to fill", types.Excerpt(text), a[1].Int())
	}
	return padder("", a[3].Text() == "lpad").Apply(nil, values{types.NewText(text), a[1], a[2]})
}

// withLength adds the length of the first argument's type, if the last is left out.
func withLength(name string, args []Expr, count int) ([]Expr, error) {
	if length := args[0].Type().Length; len(args) < count && length == 0 {
		return nil, badArgument("%s needs a length unless it is given a column", name)
	} else if len(args) < count {
		args = append(args, NewConstant(types.NewInt(int64(length))))
	}
	return args, nil
}

func filler(name, side string) *Function {
	return &Function{Name: name, Params: params(textType, textType, intType), Optional: 1, Expand: func(b *Builder, args []Expr) (Expr, error) {
		args, err := withLength(name, args, 3)
		if err != nil {
			return nil, err
		}
		return b.CallOneOf(fillTo, []Expr{args[0], args[2], args[1], NewLiteral(side)})
	}}
}

// lengthener returns an LPAD or RPAD that adds a number of characters, up to a length.
func lengthener(name string, left bool) *Function {
	add := define(name, params(textType, intType, textType, intType), textType, func(a values) (types.Value, error) {
		text := strings.Trim(a[0].Text(), " ")
		length := int64(utf8.RuneCountInString(text)) + max(clamped(a[1]), 0)
		if length > a[3].Int() {
			return types.Null, sqlerr.New(sqlerr.StringTruncation, "%s would give %d characters, and may give %d", name, length, a[3].Int())
		}
		return padder(name, left).Apply(nil, values{types.NewText(text), types.NewInt(length), a[2]})
	})
	return &Function{Name: name, Params: add.Params, Optional: 1, Expand: func(b *Builder, args []Expr) (Expr, error) {
		args, err := withLength(name, args, 4)
		if err != nil {
			return nil, err
		}
		return b.CallOneOf([]*Function{add}, args)
	}}
}

var nationalLetters = strings.NewReplacer(DefaultMap()...)

// DefaultMap returns pairs of a letter and what MAPCHAR makes of it. The ADABAS D manual
// does not list its own map. This one has the letters of ISO 8859-1.
func DefaultMap() []string {
	pairs := strings.Fields("ä ae ö oe ü ue Ä Ae Ö Oe Ü Ue ß ss æ ae Æ Ae ø oe Ø Oe å aa Å Aa þ th Þ Th ÿ y")
	plain := []rune("aaaaceeeeiiiidnoooouuuy")
	for i, accented := range []rune("àáâãçèéêëìíîïðñòóôõùúûý") {
		from, to := string(accented), string(plain[i])
		pairs = append(pairs, from, to, strings.ToUpper(from), strings.ToUpper(to))
	}
	return pairs
}

func transliterate(a values) types.Value {
	return types.NewText(prefixOf(nationalLetters.Replace(a[0].Text()), argOr(a, 1, types.NewInt(maxTextSize)).Int()))
}

func toCharacters(env *Env, a values) (types.Value, error) {
	text := a[0].String()
	if kind := a[0].Kind(); kind == types.Boolean {
		text = strings.ToUpper(text[:1])
	} else if kind.IsDateTime() {
		text = env.formatTime(a[0], "")
	}
	if len(a) > 1 && int64(utf8.RuneCountInString(text)) > a[1].Int() {
		return types.Null, sqlerr.New(sqlerr.StringTruncation, "%s has more than %d characters", types.Excerpt(text), a[1].Int())
	}
	return types.NewText(text), nil
}
