package expr

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// formatFunctions returns those that put values into a text, or quote them for SQL.
func formatFunctions() []*Function {
	format := &Function{Name: "format", Params: params(textType, anyType), Optional: 1, Result: textType, Apply: formatText}
	quoteLiteral := func(env *Env, a values) (types.Value, error) {
		if a[0].IsNull() {
			return types.NewText("NULL"), nil
		}
		return types.NewText(quotedLiteral(env.Dialect, a[0].String())), nil
	}
	return []*Function{
		format.ofAnyValues(),
		{Name: "quote_literal", Params: params(anyType), Result: textType, Apply: quoteLiteral},
		{Name: "quote_nullable", Params: params(anyType), Result: textType, Apply: quoteLiteral, TakesNulls: true},
		{Name: "quote_ident", Params: oneText, Result: textType, Apply: func(env *Env, a values) (types.Value, error) {
			return types.NewText(quotedName(env.Dialect, a[0].Text())), nil
		}},
		define("parse_ident", params(textType, boolType), types.ArrayOf(textType), splitName).optional(1),
		define("similar_to_escape", twoTexts, textType, similarToRegexp).optional(1),
	}
}

// quotedLiteral doubles backslashes too, in an E'...', where the mode asks for that.
func quotedLiteral(d *dialect.Dialect, text string) string {
	if d.QuotesBackslashes && strings.Contains(text, `\`) {
		return "E" + types.NewText(strings.ReplaceAll(text, `\`, `\\`)).SQL()
	}
	return types.NewText(text).SQL()
}

var plainName = lazy.Regexp(`^[a-z_][a-z0-9_]*$`)

// namePart matches a plain or a quoted name, with the white space around it.
var namePart = lazy.Regexp(`^\s*(?:([A-Za-z_[:^ascii:]][\w$[:^ascii:]]*)|"((?:[^"]|"")+)")\s*`)

// splitName returns the parts of a qualified name. A second argument that is false lets anything follow it.
func splitName(a values) (types.Value, error) {
	rest, strict := a[0].Text(), len(a) < 2 || a[1].Bool()
	var parts values
	for more := true; more; {
		match := namePart().FindStringSubmatch(rest)
		switch {
		case match == nil:
			return types.Null, errNoName(a[0])
		case len(parts) == types.MaxElements:
			return types.Null, types.ErrLongArray
		}
		plain, quoted := strings.ToLower(match[1]), strings.ReplaceAll(match[2], `""`, `"`)
		parts = append(parts, types.NewText(plain+quoted))
		rest, more = strings.CutPrefix(rest[len(match[0]):], ".")
	}
	if strict && rest != "" {
		return types.Null, errNoName(a[0])
	}
	return types.NewArray(parts...), nil
}

func errNoName(text types.Value) error {
	return sqlerr.New(sqlerr.InvalidParameterValue, "%s is not a valid name", text.SQL())
}

func quotedName(d *dialect.Dialect, name string) string {
	if plainName().MatchString(name) && !d.Reserved[name] && !dialect.PostgresKeywords[name] {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}

// specifier is what follows a % : a position, a minus, a width or a * with a position, and a letter.
var specifier = lazy.Regexp(`^(?:(\d+)\$)?(-*)(?:(\d+)|(\*)(?:(\d+)\$)?)?([sIL])`)

// formatter is one call of format.
type formatter struct {
	dialect *dialect.Dialect
	args    values
	last    int // the position of the argument that was taken last
}

func formatText(env *Env, a values) (types.Value, error) {
	if a[0].IsNull() {
		return types.Null, nil
	}
	f := formatter{dialect: env.Dialect, args: a}
	var out strings.Builder
	for rest := a[0].Text(); ; {
		plain, after, found := strings.Cut(rest, "%")
		out.WriteString(plain)
		if !found {
			return types.NewText(out.String()), nil
		}
		text, size, err := f.expand(after)
		if err == nil {
			err = checkTextSize(int64(out.Len() + len(text)))
		}
		if err != nil {
			return types.Null, err
		}
		out.WriteString(text)
		rest = after[size:]
	}
}

// expand returns the text for the specifier at the start of rest, and the size of that.
func (f *formatter) expand(rest string) (text string, size int, err error) {
	if strings.HasPrefix(rest, "%") {
		return "%", 1, nil
	}
	parts := specifier().FindStringSubmatch(rest)
	if parts == nil {
		return "", 0, badArgument("format knows %%s, %%I, %%L and %%%%, but not %s", types.Excerpt("%"+prefixOf(rest, 1)))
	}
	position, leftAligned, letter := parts[1], parts[2] != "", parts[6]
	width, err := f.width(parts[3], parts[4] != "", parts[5])
	if err != nil {
		return "", 0, err
	}
	v, err := f.take(position)
	switch {
	case err != nil:
		return "", 0, err
	case v.IsNull() && letter == "I":
		return "", 0, sqlerr.New(sqlerr.NullNotAllowed, "format cannot write NULL as a name")
	case v.IsNull() && letter == "L":
		text = "NULL"
	case v.IsNull():
	case letter == "I":
		text = quotedName(f.dialect, wireText(v))
	case letter == "L":
		text = quotedLiteral(f.dialect, wireText(v))
	default:
		text = wireText(v)
	}
	padding := strings.Repeat(" ", max(0, max(width, -width)-utf8.RuneCountInString(text)))
	if leftAligned || width < 0 {
		return text + padding, len(parts[0]), nil
	}
	return padding + text, len(parts[0]), nil
}

// width returns one that is written, or else one that an argument gives.
func (f *formatter) width(written string, given bool, position string) (_ int, err error) {
	v := types.NewText("0" + written)
	if given {
		if v, err = f.take(position); err != nil {
			return 0, err
		}
	}
	if v, err = Convert(nil, v, types.IntegerType, Lossless); err != nil {
		return 0, err
	}
	return int(v.Int()), checkTextSize(max(v.Int(), -v.Int()))
}

// take returns the argument at a position or, if that is empty, the next one.
func (f *formatter) take(position string) (types.Value, error) {
	f.last++
	if position != "" {
		f.last, _ = strconv.Atoi(position) // what is out of range is still too large
	}
	if f.last < 1 || f.last >= len(f.args) {
		return types.Null, badArgument("format has no argument number %d", f.last)
	}
	return f.args[f.last], nil
}
