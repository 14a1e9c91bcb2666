package expr

import (
	"math"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// InSample returns the condition that holds for a percentage of all places, each
// given by its SEQNOs. A place is drawn by a hash, so that reading it again, or in
// another order, changes nothing. Without a seed, each run draws others.
func InSample(percent, seed Expr, place []*Column) Expr {
	if seed == nil {
		seed = &Call{Func: seedOfRun, DataType: types.DoubleType}
	}
	call := &Call{Func: inSample, Args: []Expr{percent, seed}, DataType: boolType}
	for _, seqno := range place {
		call.Args = append(call.Args, seqno)
	}
	return call
}

var seedOfRun = &Function{
	Name: "seed", Result: types.DoubleType, Volatility: Stable, Infallible: true,
	Apply: func(env *Env, _ values) (types.Value, error) {
		return types.NewFloat(float64(env.instant().Add(env.SinceNow).UnixMicro())), nil
	},
}

var inSample = &Function{
	Name: "in_sample", Result: boolType, TakesNulls: true,
	Apply: func(_ *Env, a values) (types.Value, error) {
		percent, seed, place := a[0], a[1], a[2:]
		switch {
		case percent.IsNull() || percent.Float() < 0 || percent.Float() > 100 || math.IsNaN(percent.Float()):
			return types.Null, sqlerr.New(sqlerr.InvalidSampleSize, "the percentage of TABLESAMPLE must be from 0 to 100")
		case seed.IsNull():
			return types.Null, sqlerr.New(sqlerr.InvalidSampleSeed, "the seed of TABLESAMPLE cannot be NULL")
		}
		hash := scramble(math.Float64bits(seed.Float()))
		for _, seqno := range place {
			hash = scramble(hash + uint64(seqno.Int()))
		}
		const steps = 1 << 40
		return types.NewBool(float64(hash%steps) < percent.Float()/100*steps), nil
	},
}

// scramble makes each bit of its result depend on all bits of n. Its factors are those of SplitMix64.
func scramble(n uint64) uint64 {
	n = (n ^ n>>30) * 0xBF58476D1CE4E5B9
	n = (n ^ n>>27) * 0x94D049BB133111EB
	return n ^ n>>31
}
