package precompile

import (
	"strconv"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/sqlmap/embedded/internal/hostvar"
)

var usagePattern = lazy.Regexp(`^(?:COMP(?:-[1-6XN])?|BINARY(?:-[A-Z-]+)?|PACKED-DECIMAL|DISPLAY(?:-1)?|FLOAT(?:-[A-Z\d-]+)?|DOUBLE|` +
	`(?:UN)?SIGNED-(?:SHORT|INT|LONG)|POINTER|PROGRAM-POINTER|INDEX|NATIONAL|SQLBIN|SQLIND)$`)

// usageOf returns the usage that a word is, or "".
func usageOf(word string) string {
	word = strings.Replace(word, "COMPUTATIONAL", "COMP", 1)
	if !usagePattern().MatchString(word) {
		return ""
	}
	return word
}

// nativeInteger matches the usages that need no picture.
var nativeInteger = lazy.Regexp(`^(?:UNSIGNED-)?BINARY-(?:CHAR|SHORT|INT|LONG|DOUBLE|LONG-LONG|C-LONG)$|^(?:UN)?SIGNED-(?:SHORT|INT|LONG)$`)

var (
	repetition    = lazy.Regexp(`(.)\((\d{1,9})\)`)
	textPicture   = lazy.Regexp(`^[XA9]*[XA][XA9]*$`)
	numberPicture = lazy.Regexp(`^(S?)(?:V?(P+)(9+)|(9+)(P+)V?|(9*)V?(9*))$`)
)

// expanded returns a picture without repetitions. A long one is cut, and so good only for text.
func expanded(picture string) string {
	const longest = 100
	return repetition().ReplaceAllStringFunc(picture, func(match string) string {
		count, _ := strconv.Atoi(match[2 : len(match)-1]) // the pattern admits only digits
		return strings.Repeat(match[:1], min(count, longest))
	})
}

// hostType returns how an elementary item is stored, as GnuCOBOL has it by default.
func (item *cobolItem) hostType() (t hostvar.Type, known bool) {
	picture := expanded(item.picture)
	switch usage := item.usage; {
	case nativeInteger().MatchString(usage) && strings.HasPrefix(usage, "UNSIGNED"):
		return hostvar.Type{Kind: hostvar.Integer, Flags: hostvar.Unsigned}, true
	case nativeInteger().MatchString(usage):
		return hostvar.Type{Kind: hostvar.Integer}, true
	case usage == "COMP-1", usage == "COMP-2", usage == "FLOAT-SHORT", usage == "FLOAT-LONG", usage == "FLOAT", usage == "DOUBLE":
		return hostvar.Type{Kind: hostvar.Float}, true
	case usage == "SQLIND":
		return hostvar.Type{Kind: hostvar.Integer, Flags: hostvar.BigEndian}, true
	case !textPicture().MatchString(picture):
		return item.numberType(picture)
	case usage == "SQLBIN":
		return hostvar.Type{Kind: hostvar.Bytes}, true
	case usage == "COMP-X":
		return hostvar.Type{Kind: hostvar.Integer, Flags: hostvar.Unsigned | hostvar.BigEndian}, true
	}
	return hostvar.Type{Kind: hostvar.Fixed}, item.usage == "" || item.usage == "DISPLAY"
}

func (item *cobolItem) numberType(picture string) (t hostvar.Type, known bool) {
	parts := numberPicture().FindStringSubmatch(picture)
	if t.Digits = strings.Count(picture, "9"); parts == nil || t.Digits == 0 {
		return t, false
	}
	t.Scale = len(parts[2]) + len(parts[3]) - len(parts[5]) + len(parts[7])
	if parts[1] == "" {
		t.Flags = hostvar.Unsigned
	}
	switch item.usage {
	case "", "DISPLAY":
		t.Kind = hostvar.Zoned
		if parts[1] != "" {
			t.Flags = item.sign
		}
	case "COMP-3", "PACKED-DECIMAL":
		t.Kind = hostvar.Packed
	case "COMP", "COMP-4", "BINARY":
		t.Kind, t.Flags = hostvar.Integer, t.Flags|hostvar.BigEndian
	case "COMP-X":
		t.Kind, t.Flags, t.Digits = hostvar.Integer, t.Flags|hostvar.BigEndian, 0
	case "COMP-5":
		t.Kind, t.Digits = hostvar.Integer, 0
	default:
		return t, false
	}
	return t, true
}
