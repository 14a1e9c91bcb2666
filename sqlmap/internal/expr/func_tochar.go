package expr

import (
	"fmt"
	"strings"
	"time"
	"unicode"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// timeTemplateFunctions returns the conversions of dates and times that follow a template.
func timeTemplateFunctions() []*Function {
	return []*Function{
		{Name: "to_char", Params: params(timestampType, textType), Result: textType, Apply: formatByTemplate},
		{Name: "to_char", Params: params(timeType, textType), Result: textType, Apply: formatByTemplate},
		inSession("to_char", params(zonedType, textType), textType, formatByTemplate),
		toTimestamp(timestampType),
		{Name: "to_date", Params: twoTexts, Result: dateType, Apply: func(env *Env, a values) (types.Value, error) {
			v, err := parseByTemplate(env, a[0].Text(), a[1].Text())
			if err != nil {
				return types.Null, err
			}
			return Convert(env, v, dateType, Explicit)
		}},
	}
}

func formatByTemplate(env *Env, a values) (types.Value, error) {
	v, template := a[0], a[1].Text()
	moment := v.Time()
	if v.Kind() == types.TimestampTZ {
		moment = v.Instant().In(env.zone())
	}
	items, err := splitTemplate(template)
	if err != nil {
		return types.Null, err
	}
	var out, stray strings.Builder
	for _, item := range items {
		switch {
		case item.pattern == nil:
			out.WriteString(item.text)
		case item.pattern.part >= partZoneName:
			out.WriteString(item.formatZone(moment, v.Kind() == types.TimestampTZ))
		default:
			out.WriteString(item.format(item.pattern.of(moment)))
		}
		if item.isStrayLetter() {
			stray.WriteString(item.text)
		}
		if item.pattern != nil && item.pattern.part < partHour && v.Kind().IsClock() {
			env.Warn(sqlerr.New(sqlerr.Warning, "a time has no date, so the template %s shows 1970-01-01", types.Excerpt(template)))
		}
	}
	if stray.Len() > 0 {
		env.Warn(sqlerr.New(sqlerr.Warning, "in the template %s, the letters %s are no pattern, and are copied",
			types.Excerpt(template), types.Excerpt(stray.String())).WithHint("put text in double quotes"))
	}
	return types.NewText(out.String()), nil
}

// format writes the number that the item's pattern stands for.
func (item templateItem) format(n int) string {
	p, width := item.pattern, item.pattern.digits
	if item.unpadded && p.part != partFraction || p.part == partSecondOfDay {
		width = 0
	}
	if p.names != nil {
		return fmt.Sprintf("%-*s", width, inCaseOf(item.text, p.names[n-1]))
	}
	text := fmt.Sprintf("%0*d", width, n)
	if p.code == "Y,YYY" {
		text = fmt.Sprintf("%d,%03d", n/1000, n%1000)
	}
	if item.ordinal != "" {
		text += inCaseOf(item.ordinal, ordinalSuffix(n))
	}
	return text
}

// formatZone writes a part of a zone. A value without one has no name and no offset.
func (item templateItem) formatZone(moment time.Time, zoned bool) string {
	name, _ := moment.Zone()
	offset := moment.Format("-07:00")
	switch part := item.pattern.part; {
	case part == partOffset:
		return strings.TrimSuffix(offset, ":00")
	case part == partOffsetHours:
		return offset[:len("+HH")]
	case part == partOffsetMinutes:
		return offset[len("+HH:"):]
	case zoned:
		return inCaseOf(item.text, name)
	}
	return ""
}

// inCaseOf writes a name in lower or upper case if the code is, and otherwise as it is.
func inCaseOf(code, name string) string {
	switch {
	case unicode.IsLower(rune(code[0])):
		return strings.ToLower(name)
	case !unicode.IsLower(rune(code[1])):
		return strings.ToUpper(name)
	}
	return name
}
