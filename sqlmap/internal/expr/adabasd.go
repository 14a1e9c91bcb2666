package expr

import (
	"cmp"
	"encoding/binary"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
	"unicode/utf8"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// adabasDFunctions returns the functions of ADABAS D whose names mean nothing else.
func adabasDFunctions() []*Function {
	functions := []*Function{
		{Name: "%%", Params: params(decimalType, decimalType), Result: decimalType, Apply: positiveRemainder},
		{Name: "//", Params: params(decimalType, decimalType), Result: decimalType, Apply: func(_ *Env, a values) (types.Value, error) {
			v, err := arith(Div, a[0], a[1], types.DecimalType(types.MaxPrecision, 0))
			return v, cmp.Or(err, requireWhole("DIV", a))
		}},
		{Name: "fixed", Params: params(anyType, intType, intType), Optional: 2, Expand: toFixed},
		{Name: "num", Params: params(anyType), Expand: func(b *Builder, args []Expr) (Expr, error) {
			if args[0].Type().Kind == types.Boolean {
				return b.Cast(args[0], types.IntegerType)
			}
			return b.Cast(args[0], decimalType)
		}},
		define("index", params(textType, textType, intType, intType), types.IntegerType, nthPosition).optional(2),
		filler("lfill", "lpad"), filler("rfill", "rpad"),
		{Name: "expand", Params: textAndInt, Expand: func(b *Builder, args []Expr) (Expr, error) {
			return b.CallOneOf(fillTo, append(args, NewLiteral(" "), NewLiteral("rpad")))
		}},
		total("mapchar", textAndInt, textType, transliterate).optional(1),
		total("alpha", textAndInt, textType, func(a values) types.Value { return types.NewText(strings.ToUpper(transliterate(a).Text())) }).optional(1),
		{Name: "value", Params: params(anyType), Variadic: true, Expand: coalesce},
		{Name: "decode", Params: params(anyType, anyType, anyType), Variadic: true, Expand: decode},
		{Name: "stamp", Result: types.BinaryType(64), Volatility: Volatile, Apply: func(*Env, values) (types.Value, error) { return nextStamp(), nil }},
		register("usergroup", textType, func(env *Env) types.Value { return types.NewText(env.Dialect.Shown(env.User)) }),
	}
	return slices.Concat(functions, adabasDTimeFunctions())
}

// adabasDMeanings returns the functions that mean something else in ADABAS D, and its operators.
func adabasDMeanings() []*Function {
	strict := func(name string, sign int) *Function {
		pick := total(name, nil, anyType, func(a values) types.Value {
			return slices.MaxFunc(a, func(x, y types.Value) int { return sign * types.Compare(x, y) })
		})
		return &Function{Name: name, Params: params(anyType), Variadic: true, Expand: func(b *Builder, args []Expr) (Expr, error) {
			args, t, err := b.Unify(args...)
			if err != nil {
				return nil, err
			}
			return b.fold(&Call{pick, args, t}), nil
		}}
	}
	replacing := define("replace", threeTexts, textType, func(a values) (types.Value, error) {
		if a[0].IsNull() || a[1].IsNull() {
			return a[0], nil
		}
		return replace(values{a[0], a[1], types.NewText(argOr(a, 2, types.Null).Text())})
	}).optional(1)
	replacing.TakesNulls = true
	return []*Function{
		decimalOperator("+.", Add), decimalOperator("-.", Sub), decimalOperator("*.", Mul), decimalOperator("/.", Div),
		onNumbers("?", specialNull), onNumbers("!", ordinary),
		{Name: "noround", Params: params(anyType), Expand: func(_ *Builder, args []Expr) (Expr, error) { return args[0], nil }},
		{Name: "*~", Params: threeTexts, Optional: 1, Expand: extendedLike},
		strict("greatest", 1), strict("least", -1), replacing, lengthener("lpad", true), lengthener("rpad", false),
		total("sqrt", params(floatType), floatType, func(a values) types.Value {
			if a[0].Float() < 0 {
				return types.Null
			}
			return types.NewFloat(math.Sqrt(a[0].Float()))
		}),
		define("power", params(decimalType, intType), decimalType, exactPower),
		define("power", params(floatType, intType), floatType, func(a values) (types.Value, error) {
			return checkFloat("power", math.Pow(a[0].Float(), float64(a[1].Int())), a[:1])
		}),
		total("pi", params(intType), floatType, func(values) types.Value { return types.NewFloat(math.Pi) }).optional(1),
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
		define("translate", threeTexts, textType, func(a values) (types.Value, error) {
			if utf8.RuneCountInString(a[1].Text()) != utf8.RuneCountInString(a[2].Text()) {
				return types.Null, badArgument("the two lists of translate must be equally long")
			}
			return translate(a), nil
		}),
		{Name: "chr", Params: params(anyType, intType), Optional: 1, Result: textType, Apply: toCharacters},
		total("ascii", oneText, textType, func(a values) types.Value { return a[0] }),
		{Name: "ebcdic", Params: oneText, Expand: func(*Builder, []Expr) (Expr, error) {
			return nil, sqlerr.New(sqlerr.FeatureNotSupported, "EBCDIC is not supported, since all text is Unicode").WithHint("inverta unload writes EBCDIC")
		}},
		total("sysdba", oneText, textType, func(values) types.Value { return types.NewText("DBA") }).optional(1),
	}
}

const (
	fixedDigits = 18
	// A FLOAT of ADABAS D is decimal. Ours is a double that keeps the 15 decimal digits which it can.
	floatDigits = 15
)

func floatArithmetic(op ArithOp) *Function {
	return define(op.String(), params(floatType, floatType), floatType, func(a values) (types.Value, error) {
		left, leftErr := Convert(nil, a[0], decimalType, Explicit)
		right, rightErr := Convert(nil, a[1], decimalType, Explicit)
		exact, err := arith(op, left, right, decimalType)
		if err = cmp.Or(leftErr, rightErr, err); err != nil {
			return types.Null, err
		}
		rounded, err := strconv.ParseFloat(strconv.FormatFloat(exact.Float(), 'e', floatDigits-1, 64), 64)
		if err != nil || !types.IsFinite(rounded) {
			return types.Null, sqlerr.New(sqlerr.NumericOutOfRange, "the result is too large for a FLOAT")
		}
		return types.NewFloat(rounded), nil
	})
}

func decimalOperator(name string, op ArithOp) *Function {
	onFloats := []*Function{floatArithmetic(op)}
	return &Function{Name: name, Params: params(anyType, anyType), Expand: func(b *Builder, args []Expr) (Expr, error) {
		left, right := args[0].Type().Kind, args[1].Type().Kind
		switch {
		case left.IsFloat() || right.IsFloat():
			return b.CallOneOf(onFloats, args)
		case left.IsInteger() && (right.IsInteger() || right == types.Unknown):
			args[0] = b.cast(args[0], asDecimal(args[0].Type()), Lossless)
		case right.IsInteger() && left == types.Unknown:
			args[1] = b.cast(args[1], asDecimal(args[1].Type()), Lossless)
		}
		if op == Div && left.IsExact() && right.IsExact() {
			if scale, fits := quotientScale(args[0], args[1].Type()); fits {
				return b.fold(&Call{quotient, append(args, NewConstant(types.NewInt(int64(scale)))), decimalType}), nil
			}
		}
		return b.Arith(op, args[0], args[1])
	}}
}

// quotientScale returns the digits that a FIXED has left for the fraction of a quotient.
func quotientScale(dividend Expr, divisor types.Type) (scale int, fits bool) {
	whole := wholeDigits(dividend.Type())
	if c, known := dividend.(*Constant); known {
		whole = max(c.Value.Digits()-c.Value.Scale(), 1)
	}
	scale = fixedDigits - whole - divisor.Scale
	return scale, scale >= 0 && !dividend.Type().IsFree() && !divisor.IsFree()
}

// quotient takes two exact numbers and a scale, and drops the zeros that the dividend lacks.
var quotient = define("quotient", nil, decimalType, func(a values) (types.Value, error) {
	if a[1].Sign() == 0 {
		return types.Null, errDivisionByZero
	}
	return a[0].Div(a[1], int(a[2].Int()), types.HalfUp).TrimZeros(a[0].Scale()), nil
})

// Exactly converts a value to a type, and fails where that would round it.
func (b *Builder) Exactly(e Expr, t types.Type) Expr { return b.cast(e, t, Lossless) }

func requireWhole(operator string, a values) error {
	if a[0].TrimZeros(0).Scale() > 0 || a[1].TrimZeros(0).Scale() > 0 {
		return badArgument("%s needs whole numbers, not %s and %s", operator, a[0], a[1])
	}
	return nil
}

func positiveRemainder(_ *Env, a values) (types.Value, error) {
	if a[1].Sign() < 0 {
		return types.Null, badArgument("MOD cannot have the negative divisor %s", a[1])
	}
	rest, err := arith(Mod, a[0], a[1], decimalType)
	if err == nil && rest.Sign() < 0 {
		rest = rest.Add(a[1])
	}
	return rest, cmp.Or(err, requireWhole("MOD", a))
}

func toFixed(b *Builder, args []Expr) (Expr, error) {
	sizes := []int{fixedDigits, 0}
	for i, arg := range args[1:] {
		c, known := arg.(*Constant)
		if !known || !c.DataType.Kind.IsInteger() || c.Value.Int() < int64(1-i) || c.Value.Int() > int64(sizes[0]) {
			return nil, badArgument("fixed takes a constant precision up to 18, and a scale up to that")
		}
		sizes[i] = int(c.Value.Int())
	}
	return b.Cast(args[0], types.DecimalType(sizes[0], sizes[1]))
}

// numberLength gives the bytes in which the original keeps a number: one for each two digits, and one more.
func numberLength(b *Builder, args []Expr) (Expr, error) {
	digits := floatDigits
	if t := args[0].Type(); t.Kind.IsExact() {
		digits = cmp.Or(asDecimal(t).Precision, fixedDigits)
	}
	return b.Case(nil, []Expr{b.IsNull(args[0], true)}, []Expr{NewConstant(types.NewInt(int64(digits+1)/2 + 1))}, nil)
}

func nthPosition(a values) (types.Value, error) {
	one := types.NewInt(1)
	at, nth := clamped(argOr(a, 2, one))-1, argOr(a, 3, one).Int()
	if at < 0 || nth < 1 {
		return types.Null, badArgument("index counts positions and occurrences from 1")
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

// The manual does not list its default map. This one spells out the German letters.
var nationalLetters = strings.NewReplacer("ä", "ae", "ö", "oe", "ü", "ue", "Ä", "Ae", "Ö", "Oe", "Ü", "Ue", "ß", "ss")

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

func decode(b *Builder, args []Expr) (Expr, error) {
	var whens, thens []Expr
	rest := args[1:]
	for ; len(rest) > 1; rest = rest[2:] {
		same, err := b.Compare(NotDistinct, args[0], rest[0])
		if err != nil {
			return nil, err
		}
		whens, thens = append(whens, same), append(thens, rest[1])
	}
	return b.Case(nil, whens, thens, append(rest, nil)[0])
}

// lastStamp follows the clock, so that stamps also ascend from one process to the next.
var lastStamp atomic.Int64

func nextStamp() types.Value {
	for {
		last := lastStamp.Load()
		if next := max(last+1, time.Now().UnixNano()); lastStamp.CompareAndSwap(last, next) {
			return types.NewBinary(binary.BigEndian.AppendUint64(nil, uint64(next)))
		}
	}
}

// extendedLike leaves a known pattern that has none of the extensions to LIKE, which descriptors serve.
func extendedLike(b *Builder, args []Expr) (Expr, error) {
	if c, known := args[1].(*Constant); known && !strings.ContainsAny(c.Value.Text(), "*?(\x1E\x1F") {
		return b.Like(args[0], args[1], append(args, nil)[2], false)
	}
	return b.CallOneOf([]*Function{define("like", threeTexts, boolType, func(a values) (types.Value, error) {
		re, err := compileRegexp(patternAsRegexp(types.TrimBlanks(a[1].Text()), argOr(a, 2, types.Null).Text()), "")
		return types.NewBool(err == nil && re.MatchString(types.TrimBlanks(a[0].Text()))), err
	}).optional(1)}, args)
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
			if re.WriteString("["); strings.Contains("^~¬", prefixOf(class, 1)) {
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
