package expr

import "github.com/invertadb/inverta/sqlmap/internal/types"

// durationFunctions returns what the grammar of IDMS calls for its labeled durations and registers.
func durationFunctions() []*Function {
	return []*Function{
		{Name: "+@", Params: params(anyType, anyType, textType), Expand: addDuration},
		register("current_timezone", types.DecimalType(6, 0), func(env *Env) types.Value {
			_, east := env.instant().Zone()
			return types.NewInt(int64(east/3600*10000 + east/60%60*100 + east%60))
		}),
	}
}

// addDuration adds a number of units, and keeps the type of the first operand.
func addDuration(b *Builder, args []Expr) (Expr, error) {
	moment, name := args[0], args[2].(*Constant).Value.Text()
	unit, _ := types.IntervalUnit(name)
	months, micros := unit.Interval()
	ofCalendar := months > 0 || micros >= types.MicrosPerDay
	t := moment.Type()
	if c, known := moment.(*Constant); t == types.UnknownType {
		if t = timeType; !known || len(c.Value.Text()) > len("01.01.2000") {
			t = timestampType
		} else if ofCalendar {
			t = dateType
		}
	}
	if !t.Kind.IsDateTime() || t.Kind == types.Date && !ofCalendar || t.Kind.IsClock() && ofCalendar {
		return nil, badArgument("a duration in %ss does not apply to %s", name, t)
	}
	moment, err := b.Cast(moment, t)
	if err != nil {
		return nil, err
	}
	duration, err := b.Arith(Mul, args[1], NewConstant(unit))
	if err != nil {
		return nil, err
	}
	sum, err := b.Arith(Add, moment, duration)
	if err != nil {
		return nil, err
	}
	return b.Cast(sum, t)
}
