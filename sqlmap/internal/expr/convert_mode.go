package expr

import (
	"encoding/hex"
	"math"
	"regexp"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has the conversions on which the modes differ.

// hexDigits is how a BINARY value is written.
var hexDigits = regexp.MustCompile(`^\s*(?:\\x)?(?:0x)?([[:xdigit:]]+)\s*$`)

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
		if m := hexDigits.FindStringSubmatch(v.Text()); m != nil {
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
	if to.Kind == types.Bytea && !b.Dialect.EscapedBytea && hexDigits.MatchString(text) && !strings.Contains(text, `\x`) {
		b.Warn(sqlerr.New(sqlerr.Warning, "%s is read as hexadecimal digits", types.Excerpt(text)).
			WithHint(`write \x before the digits; in mode POSTGRES a text without it stands for its own bytes`))
	}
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
	if env.Dialect.NoZeroInText && v.Kind().IsText() && strings.IndexByte(v.Text(), 0) >= 0 {
		return types.Null, sqlerr.New(sqlerr.CharacterNotInRepertoire, "a text cannot have the character U+0000").
			WithHint("a BYTEA holds any bytes")
	}
	return Convert(env, v, p.DataType, Lossless)
}
