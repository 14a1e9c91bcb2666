package expr

import (
	"encoding/hex"
	"math"
	"slices"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has the conversions on which the modes differ.

// hexDigits is how a BINARY value is written.
var hexDigits = lazy.Regexp(`^\s*(?:\\x)?(?:0x)?([[:xdigit:]]+)\s*$`)

// takenInMode returns v as the conversion to a type takes it.
func takenInMode(d *dialect.Dialect, v types.Value, to types.Type, rules Conversion) types.Value {
	switch {
	case d.PostgresTypes && to.Kind == types.Date && v.Kind().IsText() && rules != Lossless:
		if moment, err := types.Parse(v.Text(), timestampType); err == nil { // a cast drops its time of day
			return moment
		}
	case d.PostgresTypes && to.Kind.IsInteger() && v.Kind().IsFloat() && rules == Explicit:
		return types.NewFloat(math.RoundToEven(v.Float()))
	case d.EscapedBytea || rules != Explicit && rules != Attempt:
	case to.Kind == types.Bytea && v.Kind().IsText():
		if m := hexDigits().FindStringSubmatch(v.Text()); m != nil {
			return types.NewText(`\x` + strings.Repeat("0", len(m[1])%2) + m[1])
		}
	case to.Kind.IsText() && v.Kind() == types.Bytea:
		return types.NewText(strings.ToUpper(hex.EncodeToString([]byte(v.Text()))))
	}
	return standardTime(d, v, to)
}

// warnOfHexDigits says so if a constant that is cast to BYTEA means other bytes than in PostgreSQL.
func (b *Builder) warnOfHexDigits(c *Constant, to types.Type) {
	text := c.Value.Text()
	if to.Kind == types.Bytea && !b.Dialect.EscapedBytea && hexDigits().MatchString(text) && !strings.Contains(text, `\x`) {
		b.Warn(sqlerr.New(sqlerr.Warning, "%s is read as hexadecimal digits", types.Excerpt(text)).
			WithHint(`write \x before the digits; in mode POSTGRES a text without it stands for its own bytes`))
	}
}

// hexBesideBytea reads a string beside a cast to BYTEA as that cast would read it.
// Beside a column of that type it stands for its own bytes, as it does in INSERT.
func (b *Builder) hexBesideBytea(exprs []Expr) []Expr {
	isCast := func(e Expr) bool {
		return e.Type() == byteaType && (is[*Constant](e, nil) || is[*Cast](e, nil) || isPaddedBinary(e))
	}
	if b.Dialect.EscapedBytea || !slices.ContainsFunc(exprs, isCast) {
		return exprs
	}
	read := slices.Clone(exprs)
	for i, e := range exprs {
		if is[*Constant](e, isUntypedText) {
			if cast, err := b.Cast(e, byteaType); err == nil {
				read[i] = cast
			}
		}
	}
	return read
}

func isUntypedText(c *Constant) bool { return isUntyped(c) && !c.Value.IsNull() }

func isPaddedBinary(e Expr) bool { return is(e, func(c *Call) bool { return c.Func == paddedBinary }) }

// byteasCompared is hexBesideBytea for a comparison. A BINARY that is cast to BYTEA
// is compared with constants as the number that it is.
func (b *Builder) byteasCompared(exprs []Expr) []Expr {
	exprs = b.hexBesideBytea(exprs)
	at := slices.IndexFunc(exprs, isPaddedBinary)
	if b.Dialect.EscapedBytea || at < 0 || slices.ContainsFunc(slices.Delete(slices.Clone(exprs), at, at+1), readsColumns) {
		return exprs
	}
	exprs = slices.Clone(exprs)
	exprs[at] = exprs[at].(*Call).Args[0]
	return exprs
}

// intervalAsGiven keeps its hours in every mode, as any INTERVAL(n) does.
var intervalAsGiven = types.IntervalType.WithFraction(types.MaxFraction)

// givenInMode returns the result of a conversion or a function, of type t, as the mode has it.
func givenInMode(d *dialect.Dialect, v types.Value, t types.Type) (types.Value, error) {
	if t != intervalType || v.IsNull() || d.IntervalsKeepHours {
		return v, nil
	}
	return checkInterval(v.JustifyHours())
}

// argument returns the value of a parameter.
func (env *Env) argument(p *Param) (types.Value, error) {
	v := p.DataType.Receive(env.Params[p.Index])
	if err := CheckArgument(env.Dialect, v); err != nil {
		return types.Null, err
	}
	return Convert(env, v, p.DataType, Lossless)
}

// CheckArgument fails for a value that no parameter can have in a mode.
func CheckArgument(d *dialect.Dialect, v types.Value) error {
	if d.NoZeroInText && v.Kind().IsText() && strings.IndexByte(v.Text(), 0) >= 0 {
		return sqlerr.New(sqlerr.CharacterNotInRepertoire, "a text cannot have the character U+0000").
			WithHint("a BYTEA holds any bytes")
	}
	return nil
}
