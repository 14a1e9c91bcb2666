package jsontree

import (
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// The digits that PostgreSQL allows a number, and the zeros that the exponents of
// one document may stand for.
const (
	maxWholeDigits = 131072
	maxScale       = 16383
	maxZeros       = 16 << 20
)

var errZeroCharacter = sqlerr.New(sqlerr.UntranslatableCharacter, `JSONB cannot hold \u0000`).WithHint("the type JSON can")

// Normalize returns what JSONB keeps of a tree: each key once and in order, and numbers without exponents.
func Normalize(n Node) (Node, error) {
	var zeros int
	return normalize(n, &zeros)
}

func normalize(n Node, zeros *int) (_ Node, err error) {
	hasZero := func(text string) bool { return strings.IndexByte(text, 0) >= 0 }
	switch {
	case hasZero(n.Text) || slices.ContainsFunc(n.Keys, hasZero):
		return n, errZeroCharacter
	case n.Kind == Number:
		text, fits := splitNumber(n.Text).plain()
		*zeros += max(0, len(text)-len(n.Text))
		if !fits || *zeros > maxZeros {
			return n, sqlerr.New(sqlerr.NumericOutOfRange, "the number %.40s has too many digits for JSONB", n.Text)
		}
		return Node{Kind: Number, Text: text}, nil
	case n.Kind == Object:
		n = n.sorted()
	case n.Kind == Array:
		n = Node{Kind: Array, Items: slices.Clone(n.Items)}
	}
	for i := 0; i < len(n.Items) && err == nil; i++ {
		n.Items[i], err = normalize(n.Items[i], zeros)
	}
	return n, err
}

// number is digits × 10^-scale. The digits start with no zero, so 0 has none.
type number struct {
	negative bool
	digits   string
	scale    int64
}

func splitNumber(text string) number {
	text, negative := strings.CutPrefix(text, "-")
	var exponent int64
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		exponent, _ = strconv.ParseInt(text[at+1:], 10, 48) // one out of range is still far too large
		text = text[:at]
	}
	whole, fraction, _ := strings.Cut(text, ".")
	digits := strings.TrimLeft(whole+fraction, "0")
	return number{negative && digits != "", digits, int64(len(fraction)) - exponent}
}

// wholeDigits is negative if zeros follow the point.
func (n number) wholeDigits() int64 { return int64(len(n.digits)) - n.scale }

// plain writes n without an exponent.
func (n number) plain() (text string, fits bool) {
	switch whole := n.wholeDigits(); {
	case n.digits == "" && n.scale <= 0:
		return "0", true
	case whole > maxWholeDigits || n.scale > maxScale:
		return "", false
	case n.scale <= 0:
		text = n.digits + strings.Repeat("0", int(-n.scale))
	case whole <= 0:
		text = "0." + strings.Repeat("0", int(-whole)) + n.digits
	default:
		text = n.digits[:whole] + "." + n.digits[whole:]
	}
	if n.negative {
		text = "-" + text
	}
	return text, true
}
