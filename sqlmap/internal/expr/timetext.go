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
		if t := timeParam(signatures, len(args), i, length >= len("YYYY-MM-DD HH:MM:SS")); t.Kind.IsDateTime() {
			args[i], err = b.Cast(args[i], t)
		}
	}
	return args, err
}

// timeParam returns the type of a parameter for which every signature takes a date or time, and otherwise the unknown type.
func timeParam(signatures []*Function, count, i int, long bool) (t types.Type) {
	for _, f := range signatures {
		if count > len(f.Params) || f.Params[i] == intervalType || needsSession(f.Params[i]) {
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
	if moment, is := types.TimestampIn(v.Text()); is && to.Kind != types.TimestampTZ {
		return moment // of which a date or a time is a part
	}
	return types.NewText(types.StandardTime(v.Text(), to.Kind))
}

// timeOrTextAs converts a date or time that meets a text of type t, or a text that meets a date or time.
func (b *Builder) timeOrTextAs(e Expr, t types.Type) Expr {
	switch kind := e.Type().Kind; {
	case b.Dialect.TimeFormat == "":
	case kind.IsDateTime() && t.Kind.IsText():
		e, _ = b.Call("char", e) // which takes any such value
	case kind.IsText() && t.Kind.IsDateTime():
		e = b.cast(e, t.Unbounded(), Lossless)
	}
	return e
}

// textsBesideTimes reads the texts that are compared with a date or time as such.
func (b *Builder) textsBesideTimes(exprs []Expr) []Expr {
	return b.allLike(exprs, types.Kind.IsDateTime)
}

// timesBesideTexts writes the dates and times that share a result with a text as texts.
func (b *Builder) timesBesideTexts(exprs []Expr) []Expr { return b.allLike(exprs, types.Kind.IsText) }

// allLike is timeOrTextAs for each expression, and the type of the first whose kind leads.
func (b *Builder) allLike(exprs []Expr, leads func(types.Kind) bool) []Expr {
	at := slices.IndexFunc(exprs, func(e Expr) bool { return leads(e.Type().Kind) })
	if at < 0 || b.Dialect.TimeFormat == "" {
		return exprs
	}
	converted := make([]Expr, len(exprs))
	for i, e := range exprs {
		converted[i] = b.timeOrTextAs(e, exprs[at].Type())
	}
	return converted
}

// TimeMeetsText reports whether one type is of dates or times, which the mode combines with the other, a text.
func (b *Builder) TimeMeetsText(x, y types.Type) bool {
	return b.Dialect.TimeFormat != "" && (x.Kind.IsDateTime() && y.Kind.IsText() || x.Kind.IsText() && y.Kind.IsDateTime())
}
