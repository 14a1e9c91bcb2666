package expr

import (
	"math"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// comoments describes pairs of numbers by their running means, and by the sums of
// the products of their distances from those.
type comoments struct{ count, meanX, meanY, xx, yy, xy float64 }

func (m *comoments) merge(other comoments) {
	if other.count == 0 {
		return
	}
	count, dx, dy := m.count+other.count, other.meanX-m.meanX, other.meanY-m.meanY
	weight := m.count * other.count / count
	m.xx += other.xx + dx*weight*dx
	m.yy += other.yy + dy*weight*dy
	m.xy += other.xy + dx*weight*dy
	m.meanX += dx * other.count / count
	m.meanY += dy * other.count / count
	m.count = count
}

// pairing accumulates arrays {y, x}, and gives their comoments as an array.
type pairing struct{ perGroup[comoments] }

func (p *pairing) Size() int { return 48 * len(p.states) }

func (p *pairing) Add(groups []int32, args []*types.Vector) error {
	for i, g := range groups {
		if pair := presentElements(args[0].Value(i)); len(pair) == 2 {
			p.states[g].merge(comoments{count: 1, meanY: pair[0].Float(), meanX: pair[1].Float()})
		}
	}
	return nil
}

func (p *pairing) Merge(other Accumulator, groups []int32) error {
	for i, g := range groups {
		p.states[g].merge(other.(*pairing).states[i])
	}
	return nil
}

func (p *pairing) Result(dst *types.Vector, start, end int) error {
	for _, m := range p.states[start:end] {
		var parts values
		for _, part := range [...]float64{m.count, m.meanX, m.meanY, m.xx, m.yy, m.xy} {
			parts = append(parts, types.NewFloat(part))
		}
		dst.Append(types.NewArray(parts...))
	}
	return nil
}

func comomentsOf(array types.Value) comoments {
	p := array.Elements()
	return comoments{p[0].Float(), p[1].Float(), p[2].Float(), p[3].Float(), p[4].Float(), p[5].Float()}
}

// regressions computes each statistic of at least one pair, and tells whether it exists.
var regressions = map[string]func(m comoments) (float64, bool){
	"covar_pop":      func(m comoments) (float64, bool) { return m.xy / m.count, true },
	"covar_samp":     func(m comoments) (float64, bool) { return m.xy / (m.count - 1), m.count > 1 },
	"corr":           func(m comoments) (float64, bool) { return m.xy / math.Sqrt(m.xx*m.yy), m.xx != 0 && m.yy != 0 },
	"regr_avgx":      func(m comoments) (float64, bool) { return m.meanX, true },
	"regr_avgy":      func(m comoments) (float64, bool) { return m.meanY, true },
	"regr_sxx":       func(m comoments) (float64, bool) { return m.xx, true },
	"regr_syy":       func(m comoments) (float64, bool) { return m.yy, true },
	"regr_sxy":       func(m comoments) (float64, bool) { return m.xy, true },
	"regr_slope":     func(m comoments) (float64, bool) { return m.xy / m.xx, m.xx != 0 },
	"regr_intercept": func(m comoments) (float64, bool) { return m.meanY - m.meanX*m.xy/m.xx, m.xx != 0 },
	"regr_r2": func(m comoments) (float64, bool) {
		if m.yy == 0 {
			return 1, m.xx != 0
		}
		return m.xy * m.xy / (m.xx * m.yy), m.xx != 0
	},
}

func regressionAggregates() (all []*Gathering) {
	finishes := []*Function{
		total("regr_count", params(arrayType), intType, func(a values) types.Value { return types.NewInt(int64(comomentsOf(a[0]).count)) }),
	}
	for name, compute := range regressions {
		finishes = append(finishes, total(name, params(arrayType), floatType, func(a values) types.Value {
			m := comomentsOf(a[0])
			if result, exists := compute(m); exists && m.count > 0 {
				return types.NewFloat(result)
			}
			return types.Null
		}))
	}
	for _, finish := range finishes {
		all = append(all, &Gathering{Name: finish.Name, base: Comoments, Arguments: 2, prepare: asPair, finish: finish})
	}
	return all
}

func asPair(b *Builder, args []Expr) (Expr, error) {
	pair, err := mapExprs(args, func(e Expr) (Expr, error) { return b.Coerce(e, floatType) })
	if err != nil {
		return nil, err
	}
	return b.Array(pair...)
}
