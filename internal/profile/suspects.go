package profile

import (
	"bytes"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
)

// The kinds of [Suspect].
const (
	LowValues       = "low-values"
	HighValues      = "high-values"
	Undecodable     = "undecodable text"
	Controls        = "control characters"
	LeadingBlanks   = "leading blanks"
	Placeholder     = "placeholder"
	AllNines        = "all nines"
	NotFinite       = "not a finite number"
	NotLogical      = "neither true nor false"
	ImpossibleDate  = "impossible date"
	ImpossibleTime  = "impossible time"
	SentinelDate    = "sentinel date"
	ImplausibleDate = "implausible date"
)

// The years in which a date is plausible.
const firstYear, lastYear = 1850, 2200

// findings has the suspects of a field, in the order in which they showed.
type findings []Suspect

func (s *findings) add(kind string, c class) {
	if kind == "" {
		return
	}
	at := slices.IndexFunc(*s, func(s Suspect) bool { return s.Kind == kind })
	if at < 0 {
		at, *s = len(*s), append(*s, Suspect{Kind: kind, ISN: c.first, Example: c.example})
	}
	(*s)[at].Count += c.count
}

// judge looks for suspect values in a field. Each is of one kind, the gravest.
type judge struct {
	field *fdt.Field
	nines fdt.Value // the largest number, if that is long enough to be telling
	// Old files keep dates in plain fields. Whether this is one shows only at the end.
	mayBeDates bool
	classes    []class // in the order in which they showed
}

// traits is all that a judge sees in a value.
type traits struct {
	empty    bool
	numeral  bool   // it is a text of nothing but digits
	kind     string // of suspect, if it is one
	dateKind string // the same, should the field be one of dates
}

// class is the values of a field that have the same traits.
type class struct {
	traits
	count   int64
	first   isn.ISN
	example string
}

func newJudge(f *fdt.Field) *judge {
	const dateDigits = 8
	j := &judge{field: f}
	if (f.Format == fdt.Packed || f.Format == fdt.Unpacked) && f.Digits() >= 3 {
		nines, _ := new(big.Int).SetString(strings.Repeat("9", f.Digits()), 10)
		j.nines = fdt.AppendBigInt(nil, nines)
	}
	j.mayBeDates = f.Calendar() == "" && f.Scale == 0 && (f.Format.IsText() && f.Capacity() >= dateDigits || f.Digits() >= dateDigits)
	return j
}

// classify returns the position of a value's class, in which the caller counts it.
func (j *judge) classify(id isn.ISN, v fdt.Value) uint16 {
	t := j.traitsOf(v)
	for i := range j.classes {
		if j.classes[i].traits == t {
			return uint16(i)
		}
	}
	j.classes = append(j.classes, class{traits: t, first: id, example: show(j.field, v)})
	return uint16(len(j.classes) - 1)
}

func (j *judge) traitsOf(v fdt.Value) traits {
	if v.IsEmpty() {
		return traits{empty: true}
	}
	t := traits{kind: j.kindOf(v), numeral: j.field.Format.IsText() && isNumeral(v)}
	if j.mayBeDates {
		t.dateKind = j.kindAsDate(v)
	}
	return t
}

// verdict takes a field for one of dates if four in five values are, sentinels aside.
func (j *judge) verdict() (suspects []Suspect, looksLike string) {
	var found, asDates findings
	var values, numerals, goodDates int64
	for _, c := range j.classes {
		if c.empty {
			continue
		}
		values += c.count
		if c.numeral {
			numerals += c.count
		}
		found.add(c.kind, c)
		if j.mayBeDates && c.dateKind == "" {
			goodDates += c.count
		} else if c.kind == "" {
			asDates.add(c.dateKind, c)
		}
	}
	judged := values
	for _, s := range slices.Concat(found, asDates) {
		if s.Kind == SentinelDate || s.Kind == AllNines || s.Kind == Placeholder || s.Kind == LowValues {
			judged -= s.Count
		}
	}
	switch {
	case goodDates > 0 && goodDates*5 >= judged*4:
		return slices.Concat(found, asDates), "dates as YYYYMMDD"
	case numerals > 0 && numerals == values:
		return found, "digits"
	}
	return found, ""
}

func (j *judge) kindOf(v fdt.Value) string {
	switch f := j.field; {
	case f.Calendar() != "":
		return kindOfMoment(f, v)
	case f.Natural == fdt.NaturalLogical && !bytes.Equal(v, []byte{1}):
		return NotLogical
	case f.Format.IsText() && !f.Has(fdt.NV):
		return kindOfText(v)
	case f.Format == fdt.Binary && len(v) == f.Length && bytes.Count(v, []byte{0xFF}) == len(v):
		return HighValues
	case f.Format == fdt.Float && (math.IsNaN(v.Float64(f.Length)) || math.IsInf(v.Float64(f.Length), 0)):
		return NotFinite
	case bytes.Equal(v, j.nines):
		return AllNines
	}
	return ""
}

var placeholders = []string{"N/A", "N.A.", "NULL", "NONE", "UNKNOWN", "DUMMY", "TBD"}

func kindOfText(v []byte) string {
	isOdd := func(r rune) bool { return r == utf8.RuneError || unicode.IsControl(r) }
	switch odd := bytes.ContainsFunc(v, isOdd); {
	case odd && bytes.IndexByte(v, 0) >= 0:
		return LowValues
	// X'FF' stays as it is in UTF-8, and is U+009F in EBCDIC and U+00FF in Latin-1.
	case odd && (v[0] == 0xFF || consistsOf(v, "\u009F")), v[0] >= utf8.RuneSelf && consistsOf(v, "\u00FF"):
		return HighValues
	case odd && bytes.ContainsRune(v, utf8.RuneError):
		return Undecodable
	case odd:
		return Controls
	case v[0] == ' ':
		return LeadingBlanks
	case len(v) >= 4 && consistsOf(v, "9"):
		return AllNines
	case len(v) >= 3 && strings.IndexByte("*?#X-.", v[0]) >= 0 && bytes.Count(v, v[:1]) == len(v),
		slices.ContainsFunc(placeholders, func(word string) bool { return len(word) == len(v) && strings.EqualFold(word, string(v)) }):
		return Placeholder
	}
	return ""
}

func consistsOf(v []byte, characters string) bool { return len(bytes.TrimLeft(v, characters)) == 0 }

func isNumeral(v []byte) bool {
	return !slices.ContainsFunc(v, func(c byte) bool { return c < '0' || c > '9' })
}

func kindOfMoment(f *fdt.Field, v fdt.Value) string {
	switch t, err := f.Time(v); {
	case err != nil && !f.Calendar().HasDate():
		return ImpossibleTime
	case err != nil:
		return ImpossibleDate
	case f.Calendar().HasDate():
		return kindOfDay(t)
	}
	return ""
}

// sentinelDays stand for "always" and "never": the ends of Natural's calendar,
// and the epochs and last days of other systems.
var sentinelDays = []int{1582_01_01, 1753_01_01, 1800_01_01, 1899_12_30, 1899_12_31, 1900_01_01, 2099_12_31, 2699_12_31, 2999_12_31}

func kindOfDay(t time.Time) string {
	switch year, month, day := t.Date(); {
	case year == 1 || year == 9999 || slices.Contains(sentinelDays, year*10000+int(month)*100+day):
		return SentinelDate
	case year < firstYear || year > lastYear:
		return ImplausibleDate
	}
	return ""
}

// kindAsDate reads a value as YYYYMMDD.
func (j *judge) kindAsDate(v fdt.Value) string {
	var n int64
	if !j.field.Format.IsText() {
		n, _ = v.Int64()
	} else if len(v) == len("YYYYMMDD") && isNumeral(v) {
		n, _ = strconv.ParseInt(string(v), 10, 64)
		if n == 0 {
			return SentinelDate
		}
	}
	if n == 9999_99_99 {
		return SentinelDate
	}
	year, month, day := int(n/10000), time.Month(n/100%100), int(n%100)
	if year < 1 || year > 9999 || month < time.January || month > time.December {
		return ImpossibleDate
	}
	t := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	if t.Day() != day {
		return ImpossibleDate
	}
	return kindOfDay(t)
}
