package expr

import (
	"cmp"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file serves the modes in which dates and times are texts of some format.

func timeTextFunctions() []*Function {
	return []*Function{
		{Name: "char", Params: params(anyType, textType), Optional: 1, Result: textType, Volatility: Stable, Apply: func(env *Env, a values) (types.Value, error) {
			format := strings.ToUpper(argOr(a, 1, types.Null).Text())
			if !a[0].Kind().IsDateTime() || format != "" && !slices.Contains(types.TimeFormats, format) {
				return types.Null, badArgument("char takes a date, time or timestamp, and one of %s", strings.Join(types.TimeFormats, ", "))
			}
			return types.NewText(env.formatTime(a[0], format)), nil
		}},
	}
}

// formatTime writes a value in a format, by default the session's.
func (env *Env) formatTime(v types.Value, format string) string {
	own := env.DateFormat
	if v.Kind().IsClock() {
		own = env.TimeFormat
	}
	return types.FormatTime(v, cmp.Or(format, own, env.Dialect.TimeFormat, "ISO"), cmp.Or(env.Dialect.ISOTime, "15:04:05"))
}

// currentTime has no fraction of a second where no format could show one.
func currentTime(env *Env) types.Value {
	_, micros := types.SplitDays(env.now().Micros())
	if env.Dialect.TimeFormat != "" {
		micros -= micros % types.MicrosPerSecond
	}
	return types.NewTime(micros)
}

// timesAsTexts lets a function of strings take dates and times.
func (b *Builder) timesAsTexts(name string, signatures []*Function, args []Expr) []Expr {
	fits := func(f *Function) bool { _, ok := f.cost(args); return ok }
	if b.Dialect.TimeFormat == "" || name != "||" && slices.ContainsFunc(signatures, fits) {
		return args
	}
	args = slices.Clone(args)
	for i, arg := range args {
		if arg.Type().Kind.IsDateTime() {
			args[i], _ = b.Call("char", arg) // which takes any such value
		}
	}
	return args
}

// textsAsTimes lets a function of dates and times take strings. Only their
// length can tell a timestamp from a date or a time.
func (b *Builder) textsAsTimes(signatures []*Function, args []Expr) (_ []Expr, err error) {
	if b.Dialect.TimeFormat == "" || signatures[0].isOperator() {
		return args, nil
	}
	args = slices.Clone(args)
	for i := 0; i < len(args) && err == nil; i++ {
		length := args[i].Type().Length
		if c, known := args[i].(*Constant); known && c.Value.Kind().IsText() {
			length = len(c.Value.Text())
		} else if !args[i].Type().Kind.IsText() {
			continue
		}
		if t := timeParam(signatures, i, length >= len("YYYY-MM-DD HH:MM:SS")); t.Kind.IsDateTime() {
			args[i], err = b.Cast(args[i], t)
		}
	}
	return args, err
}

// timeParam returns the type of a parameter for which every signature takes a date or time, and otherwise the unknown type.
func timeParam(signatures []*Function, i int, long bool) (t types.Type) {
	for _, f := range signatures {
		if i >= len(f.Params) || f.Params[i] == intervalType || needsSession(f.Params[i]) {
			continue
		}
		if !f.Params[i].Kind.IsDateTime() {
			return anyType
		}
		if t == anyType || long && f.Params[i] == timestampType {
			t = f.Params[i]
		}
	}
	return t
}

// standardTime returns v as the conversion to a type takes it.
func standardTime(d *dialect.Dialect, v types.Value, to types.Type) types.Value {
	if !to.Kind.IsDateTime() || !v.Kind().IsText() || d.TimeFormat == "" {
		return v
	}
	return types.NewText(types.StandardTime(v.Text(), to.Kind))
}
