package grammar

import (
	"fmt"
	"slices"
	"strings"
)

var constants = map[domain][]string{
	integers: {"0", "1", "2", "3", "(-1)"},
	decimals: {"0.00", "1.50", "2.0", "(-0.25)"},
	texts:    {"'a'::text", "'ab'::text", "'b'::text", "''::text"},
	truths:   {"TRUE", "TRUE", "FALSE"},
	dates:    {"DATE '2024-02-29'", "DATE '2024-01-01'"},
}

// forms holds expressions that cannot fail. After a % stands the letter of an operand's domain,
// or X for that of the expression itself, or Y for any that is the same throughout.
var forms = map[domain][]string{
	integers: {
		"(%I + %I)", "(%I - %I)", "(%I * 2)", "(%I / 2)", "mod(%I, 3)", "(- %I)", "abs(%I)", "length(%T)", "(%W - %W)",
		"CAST(%D AS INTEGER)", "strpos(%T, %T)", "CAST(extract(day FROM %W) AS INTEGER)", "array_position(ARRAY[%I, %I], %I)",
	},
	decimals: {"(%D + %D)", "(%D - %I)", "(%D * 2)", "round(%D, 1)", "abs(%D)", "CAST(%I AS DECIMAL(18,2))"},
	texts:    {"(%T || %T)", "upper(%T)", "substr(%T, 2)", "left(%T, %I)", "CAST(%I AS TEXT)", "replace(%T, 'a', %T)", "(ARRAY[%T, %T])[%I]"},
	dates:    {"(%W + mod(%I, 9))", "CAST(%W + INTERVAL '1 month' AS DATE)"},
	truths: {
		"(%B AND %B)", "(%B AND %B)", "(%B OR %B)", "(%B OR %B)", "(NOT %B)", "(%B IS NOT TRUE)",
		"(%Y = %Y)", "(%Y = %Y)", "(%Y <> %Y)", "(%Y < %Y)", "(%Y >= %Y)", "(%I <= %D)", "(%I = %D)",
		"(%Y IS NULL)", "(%Y IS NOT NULL)", "(%Y IS DISTINCT FROM %Y)", "(%Y BETWEEN %Y AND %Y)",
		"(%Y IN (%Y, %Y))", "(%Y NOT IN (%Y, %Y))", "(%Y = ANY (ARRAY[%Y, %Y]))", "((%I, %Y) < (%I, %Y))",
		"(%T LIKE 'a%')", "(%T NOT LIKE '_b')", "(%B AND random() < 2)", "(%B OR random() > 2)",
	},
}

var generalForms = []string{"coalesce(%X, %X)", "CASE WHEN %B THEN %X ELSE %X END", "CASE %Y WHEN %Y THEN %X END", "nullif(%X, %X)", "greatest(%X, %X)"}

// value returns an expression whose operators nest to some depth.
func (g *Generator) value(n names, d domain, depth int) string {
	switch {
	case depth <= 0:
		return g.leaf(n, d)
	case g.fuel > 0 && (g.oneIn(8) || d == truths && g.oneIn(3)):
		return g.subquery(n, d)
	}
	form := choose(g, forms[d]...)
	if g.oneIn(8) {
		form = choose(g, generalForms...)
	}
	operands := map[byte]domain{'I': integers, 'D': decimals, 'T': texts, 'B': truths, 'W': dates, 'X': d, 'Y': g.domain()}
	var text strings.Builder
	for i := 0; i < len(form); i++ {
		if form[i] != '%' || operands[form[i+1]] == "" {
			text.WriteByte(form[i])
			continue
		}
		i++
		operand, inner := operands[form[i]], depth-1
		if operand != truths {
			inner = g.random.IntN(depth) // so that columns often stand bare, as a search needs them
		}
		text.WriteString(g.value(n, operand, inner))
	}
	return text.String()
}

func (g *Generator) values(n names, domains []domain, depth int) string {
	list := make([]string, len(domains))
	for i, d := range domains {
		list[i] = g.value(n, d, depth)
	}
	return strings.Join(list, ", ")
}

// leaf returns a constant or a term, more often one of the inner queries than of the outer.
func (g *Generator) leaf(n names, d domain) string {
	if g.oneIn(30) {
		return fmt.Sprintf("CAST(NULL AS %s)", d)
	}
	if !g.oneIn(5) {
		terms := slices.DeleteFunc(slices.Clone(n.terms), func(t term) bool { return t.domain != d })
		if len(terms) > 0 {
			return terms[max(g.random.IntN(len(terms)), g.random.IntN(len(terms)))].sql
		}
	}
	return choose(g, constants[d]...)
}

func (g *Generator) subquery(n names, d domain) string {
	if d != truths {
		return g.singleRow(n, d)
	}
	domains := []domain{g.domain()}
	test := choose(g, "IN", "IN", "NOT IN", "< ANY", ">= ALL", "<> ANY")
	switch g.random.IntN(6) {
	case 0, 1, 2:
		return "(" + choose(g, "", "NOT ") + "EXISTS (" + g.query(n.inner(), domains) + "))"
	case 3:
		domains, test = append(domains, g.domain()), choose(g, "IN", "NOT IN")
	}
	return fmt.Sprintf("((%s) %s (%s))", g.values(n, domains, 0), test, g.query(n.inner(), domains))
}
