package expr

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// numberTemplateFunctions returns the conversions of numbers that follow a template.
func numberTemplateFunctions() []*Function {
	return []*Function{
		define("to_char", params(decimalType, textType), textType, formatNumber),
		define("to_char", params(floatType, textType), textType, formatNumber),
		{Name: "to_number", Params: twoTexts, Optional: 1, Result: decimalType, Apply: parseNumber},
	}
}

// parseNumber reads the whole text as a number with commas and blanks between its
// digits. It warns of a template that asks for more, or has fewer digits.
func parseNumber(env *Env, a values) (types.Value, error) {
	text, template := a[0].Text(), argOr(a, 1, types.Null).Text()
	if strings.Trim(strings.TrimPrefix(strings.ToUpper(template), "FM"), "90,.GDS ") != "" {
		env.Warn(sqlerr.New(sqlerr.Warning, "to_number does not follow the template %s", types.Excerpt(template)).
			WithHint("it knows FM, 9, 0, S, commas and a point"))
	} else if len(a) > 1 && exceedsTemplate(text, template) {
		env.Warn(sqlerr.New(sqlerr.Warning, "to_number reads all of %s, which has more digits than the template %s",
			types.Excerpt(text), types.Excerpt(template)))
	}
	return types.Parse(strings.NewReplacer(",", "", " ", "").Replace(text), decimalType)
}

// exceedsTemplate reports whether a number has more digits than its template on either side of the point.
func exceedsTemplate(number, template string) bool {
	whole, fraction, _ := strings.Cut(number, ".")
	wholePlaces, fractionPlaces, _ := strings.Cut(strings.ReplaceAll(strings.ToUpper(template), "D", "."), ".")
	return countDigits(whole) > countDigits(wholePlaces) || countDigits(fraction) > countDigits(fractionPlaces)
}

func countDigits(text string) (count int) {
	for _, c := range text {
		if '0' <= c && c <= '9' {
			count++
		}
	}
	return count
}

// formatNumber follows a template of 9 for a digit or blank, 0 for a digit, a
// point, commas, and FM before them to drop the blanks and the zeros that end
// the fraction. The sign takes a place of its own.
func formatNumber(a values) (types.Value, error) {
	template, compact := strings.CutPrefix(strings.NewReplacer("G", ",", "D", ".").Replace(strings.ToUpper(a[1].Text())), "FM")
	whole, fraction, hasPoint := strings.Cut(template, ".")
	if strings.Trim(whole, "90,") != "" || strings.Trim(fraction, "90") != "" || len(template) > types.MaxPrecision {
		return types.Null, badArgument("the template %s may only have FM, then 9, 0, commas and a point", types.Excerpt(a[1].Text()))
	}
	v, err := Convert(nil, a[0], decimalType, Explicit)
	if err != nil {
		return v, err
	}
	v, _ = v.Rescale(len(fraction), types.HalfUp)
	text, negative := strings.CutPrefix(v.String(), "-")
	digits, decimals, _ := strings.Cut(text, ".")
	if digits == "0" && fraction != "" {
		digits = ""
	}
	zerosFrom := strings.IndexByte(whole+"0", '0')
	var out []byte // backwards
	for i := len(whole) - 1; i >= 0 && (digits != "" || i >= zerosFrom); i-- {
		switch {
		case whole[i] == ',':
			out = append(out, ',')
		case digits == "":
			out = append(out, '0')
		default:
			out, digits = append(out, digits[len(digits)-1]), digits[:len(digits)-1]
		}
	}
	if digits != "" {
		return types.Null, sqlerr.New(sqlerr.NumericOutOfRange, "%s has too many digits for the template %s", v, types.Excerpt(a[1].Text()))
	}
	if negative {
		out = append(out, '-')
	}
	slices.Reverse(out)
	text = string(out)
	if compact {
		decimals = decimals[:max(len(strings.TrimRight(decimals, "0")), strings.LastIndexByte(fraction, '0')+1)]
	} else {
		text = fmt.Sprintf("%*s", len(whole)+1, text)
	}
	if hasPoint {
		text += "." + decimals
	}
	return types.NewText(text), nil
}
