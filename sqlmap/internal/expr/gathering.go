package expr

import (
	"math"
	"slices"
	"sync"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Gathering is an aggregate function that is a scalar function of another one's
// result, mostly of the array that ARRAY_AGG gathers.
type Gathering struct {
	Name string
	// base runs over the rows. The zero value stands for ArrayAgg.
	base AggregateFunc
	// Arguments counts those in the parentheses.
	Arguments int
	// Ordered is set if the values come from WITHIN GROUP. The arguments then go to Finish.
	Ordered bool

	prepare func(b *Builder, args []Expr) (Expr, error)
	finish  *Function
}

var gatherings func() map[string]*Gathering

// The variable is set here because the functions build calls.
func init() { gatherings = sync.OnceValue(gatheringsByName) }

func gatheringsByName() map[string]*Gathering {
	byName := make(map[string]*Gathering)
	for _, g := range slices.Concat(jsonAggregates(), orderedSetAggregates(), bitAggregates(), regressionAggregates()) {
		byName[g.Name] = g
	}
	return byName
}

// LookupGathering returns the function with a lower-case name, or nil.
func LookupGathering(name string) *Gathering { return gatherings()[name] }

// Base returns the aggregate function whose result g starts from.
func (g *Gathering) Base() AggregateFunc {
	if g.base == Count {
		return ArrayAgg
	}
	return g.base
}

// Prepare returns the one argument of the Base function.
func (g *Gathering) Prepare(b *Builder, args []Expr) (Expr, error) { return g.prepare(b, args) }

// Finish returns the result, given that of the Base function and any arguments of an Ordered one.
func (g *Gathering) Finish(b *Builder, args []Expr) (Expr, error) {
	return b.CallOneOf([]*Function{g.finish}, args)
}

// asRecord keeps arrays and NULLs among the arguments as they are.
func asRecord(b *Builder, args []Expr) (Expr, error) {
	return b.Record(make([]string, len(args)), args), nil
}

// gatheredField returns one argument of each row that asRecord has made.
func gatheredField(gathered types.Value, at int) values {
	rows := gathered.Elements()
	for i, row := range rows {
		_, fields := row.Fields()
		rows[i] = fields[at]
	}
	return rows
}

func presentElements(array types.Value) values {
	return slices.DeleteFunc(array.Elements(), types.Value.IsNull)
}

func elementType(args []Expr) types.Type { return args[0].Type().Element() }

func bitAggregates() (all []*Gathering) {
	for name, combine := range map[string]func(a, b int64) int64{
		"bit_and": func(a, b int64) int64 { return a & b },
		"bit_or":  func(a, b int64) int64 { return a | b },
		"bit_xor": func(a, b int64) int64 { return a ^ b },
	} {
		prepare := func(b *Builder, args []Expr) (Expr, error) {
			if args[0].Type().Kind.IsInteger() {
				return args[0], nil
			}
			return b.Coerce(args[0], intType)
		}
		finish := total(name, params(arrayType), anyType, func(a values) (result types.Value) {
			for _, v := range presentElements(a[0]) {
				if !result.IsNull() {
					v = types.NewInt(combine(result.Int(), v.Int()))
				}
				result = v
			}
			return result
		})
		all = append(all, &Gathering{Name: name, Arguments: 1, prepare: prepare, finish: finish.typed(elementType)})
	}
	return all
}

func orderedSetAggregates() []*Gathering {
	scalar := func(b *Builder, args []Expr) (Expr, error) {
		if args[0].Type().Kind == types.Array {
			return nil, sqlerr.New(sqlerr.FeatureNotSupported, "WITHIN GROUP cannot order arrays")
		}
		return args[0], nil
	}
	continuous := func(b *Builder, args []Expr) (Expr, error) {
		if args[0].Type().Kind == types.Interval {
			return args[0], nil
		}
		return b.Coerce(args[0], floatType)
	}
	return []*Gathering{
		{Name: "mode", Ordered: true, prepare: scalar, finish: total("mode", params(arrayType), anyType, commonest).typed(elementType)},
		{Name: "percentile_disc", Arguments: 1, Ordered: true, prepare: scalar, finish: percentile("percentile_disc", discretePercentile)},
		{Name: "percentile_cont", Arguments: 1, Ordered: true, prepare: continuous, finish: percentile("percentile_cont", continuousPercentile)},
	}
}

// commonest returns the first of the values that a sorted array has most often.
func commonest(a values) (best types.Value) {
	sorted, start, most := presentElements(a[0]), 0, 0
	for i, v := range sorted {
		if types.Compare(v, sorted[start]) != 0 {
			start = i
		}
		if i-start+1 > most {
			best, most = sorted[start], i-start+1
		}
	}
	return best
}

// percentile returns a function of a sorted array, and of a fraction or an array of those.
func percentile(name string, pick func(sorted values, fraction float64) (types.Value, error)) *Function {
	at := func(sorted values, fraction types.Value) (types.Value, error) {
		switch {
		case fraction.IsNull():
			return types.Null, nil
		case fraction.Float() < 0 || fraction.Float() > 1 || math.IsNaN(fraction.Float()):
			return types.Null, sqlerr.New(sqlerr.NumericOutOfRange, "the fraction %s of %s is not between 0 and 1", fraction, name)
		case len(sorted) == 0:
			return types.Null, nil
		}
		return pick(sorted, fraction.Float())
	}
	one := define(name, params(arrayType, floatType), anyType, func(a values) (types.Value, error) {
		return at(presentElements(a[0]), a[1])
	}).typed(elementType)
	several := define(name, params(arrayType, arrayType), anyType, func(a values) (_ types.Value, err error) {
		sorted, results := presentElements(a[0]), a[1].Elements()
		for i := 0; i < len(results) && err == nil; i++ {
			results[i], err = at(sorted, results[i])
		}
		if len(sorted) == 0 {
			return types.Null, err
		}
		return a[1].WithElements(results), err
	}).typed(firstArgType)
	return expansion(name, params(arrayType, anyType), func(b *Builder, args []Expr) (_ Expr, err error) {
		if args[1].Type().Kind != types.Array {
			return b.CallOneOf([]*Function{one}, args)
		}
		if args[1], err = b.Coerce(args[1], types.ArrayOf(floatType)); err != nil {
			return nil, err
		}
		return b.CallOneOf([]*Function{several}, args)
	})
}

func discretePercentile(sorted values, fraction float64) (types.Value, error) {
	return sorted[max(0, int(math.Ceil(fraction*float64(len(sorted))))-1)], nil
}

func continuousPercentile(sorted values, fraction float64) (types.Value, error) {
	whole, share := math.Modf(fraction * float64(len(sorted)-1))
	below := sorted[int(whole)]
	if share == 0 {
		return below, nil
	}
	above := sorted[int(whole)+1]
	if below.Kind() != types.Interval {
		return types.NewFloat(below.Float() + float64(share*(above.Float()-below.Float()))), nil
	}
	step, err := checkInterval(below.ScaleInterval(-1))
	if err == nil {
		step, err = checkInterval(above.AddInterval(step))
	}
	if err == nil {
		step, err = checkInterval(step.ScaleInterval(share))
	}
	if err != nil {
		return types.Null, err
	}
	return checkInterval(below.AddInterval(step))
}
