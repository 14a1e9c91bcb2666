package expr

import (
	"crypto/md5"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"math/bits"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/invertadb/inverta/sqlmap/internal/charset"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

var (
	byteaType = types.ByteaType
	oneBytea  = params(byteaType)
	twoByteas = params(byteaType, byteaType)
)

// byteaFunctions come after those of text, which an untyped argument is meant for.
func byteaFunctions() []*Function {
	measure := func(name string, f func(string) int) *Function {
		return total(name, oneBytea, types.IntegerType, func(a values) types.Value { return types.NewInt(int64(f(a[0].Text()))) })
	}
	digest := func(name string, sum func([]byte) []byte) *Function {
		return total(name, oneBytea, byteaType, func(a values) types.Value { return types.NewBytea(string(sum([]byte(a[0].Text())))) })
	}
	return withAliases([]*Function{
		measure("length", func(s string) int { return len(s) }),
		measure("octet_length", func(s string) int { return len(s) }),
		measure("bit_length", func(s string) int { return 8 * len(s) }),
		total("bit_count", oneBytea, intType, countBits),
		total("md5", oneBytea, textType, func(a values) types.Value { return types.NewText(fmt.Sprintf("%x", md5.Sum([]byte(a[0].Text())))) }),
		digest("sha224", func(b []byte) []byte { return new(sha256.Sum224(b))[:] }),
		digest("sha256", func(b []byte) []byte { return new(sha256.Sum256(b))[:] }),
		digest("sha384", func(b []byte) []byte { return new(sha512.Sum384(b))[:] }),
		digest("sha512", func(b []byte) []byte { return new(sha512.Sum512(b))[:] }),
		define("encode", params(byteaType, textType), textType, encodeBytes),
		decodeBytes,
		define("convert_from", params(byteaType, textType), textType, convertFrom),
		define("convert_to", twoTexts, byteaType, convertTo),
		define("substring", params(byteaType, intType, intType), byteaType, byteRange).optional(1),
		define("overlay", params(byteaType, byteaType, intType, intType), byteaType, overlayBytes).optional(1),
		total("strpos", twoByteas, types.IntegerType, func(a values) types.Value {
			return types.NewInt(int64(strings.Index(a[0].Text(), a[1].Text()) + 1))
		}),
		byteTrimmer("btrim", true, true),
		byteTrimmer("ltrim", true, false),
		byteTrimmer("rtrim", false, true),
		bitReader("get_byte", 8),
		bitReader("get_bit", 1),
		bitWriter("set_byte", 8),
		bitWriter("set_bit", 1),
	}, map[string]string{"substr": "substring", "trim": "btrim"})
}

var joinBytes = define("||", twoByteas, byteaType, func(a values) (types.Value, error) {
	return types.NewBytea(a[0].Text() + a[1].Text()), checkTextSize(int64(len(a[0].Text()) + len(a[1].Text())))
})

// areBytes reports whether some operands are a BYTEA, and the others can be.
func areBytes(args []Expr) bool {
	_, suit := joinBytes.cost(args)
	return suit && slices.ContainsFunc(args, func(e Expr) bool { return e.Type().Kind == types.Bytea })
}

// paddedBinary gives a BINARY the leading zeros that only its type knows.
var paddedBinary = total("bytea", params(binaryType, intType), byteaType, func(a values) types.Value {
	return types.NewBytea(string(paddedBytes(a[0], int(a[1].Int()))))
})

func countBits(a values) types.Value {
	count := 0
	for _, b := range []byte(a[0].Text()) {
		count += bits.OnesCount8(b)
	}
	return types.NewInt(int64(count))
}

func unknownByteEncoding(name types.Value) error {
	return badArgument("%s is none of the encodings base64, hex and escape", types.Excerpt(name.Text()))
}

func encodeBytes(a values) (types.Value, error) {
	const bytesPerLine = 57
	data := []byte(a[0].Text())
	var text []byte
	switch strings.ToLower(a[1].Text()) {
	case "hex":
		text = hex.AppendEncode(text, data)
	case "base64":
		for line := range slices.Chunk(data, bytesPerLine) {
			text = base64.StdEncoding.AppendEncode(text, line)
			if len(line) == bytesPerLine {
				text = append(text, '\n')
			}
		}
	case "escape":
		for _, b := range data {
			switch {
			case b == '\\':
				text = append(text, b, b)
			case b == 0 || b >= utf8.RuneSelf:
				text = append(text, '\\', '0'+b>>6, '0'+b>>3&7, '0'+b&7)
			default:
				text = append(text, b)
			}
		}
	default:
		return types.Null, unknownByteEncoding(a[1])
	}
	return types.NewText(string(text)), checkTextSize(int64(len(text)))
}

var decodeBytes = define("decode", twoTexts, byteaType, func(a values) (types.Value, error) {
	text := a[0].Text()
	switch strings.ToLower(a[1].Text()) {
	case "hex":
		return types.ByteaOfHex(text)
	case "escape":
		return types.ByteaOfEscapes(text)
	case "base64":
		data, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(text), ""))
		if err != nil {
			return types.Null, badArgument("%s is not in base64", types.Excerpt(text))
		}
		return types.NewBytea(string(data)), nil
	}
	return types.Null, unknownByteEncoding(a[1])
})

func convertFrom(a values) (types.Value, error) {
	from, err := charsetNamed(a[1])
	if err != nil {
		return types.Null, err
	}
	text, err := from.Decode([]byte(a[0].Text()))
	if err == nil && (!utf8.Valid(text) || slices.Contains(text, 0)) {
		err = sqlerr.New(sqlerr.CharacterNotInRepertoire, "the bytes %s are no text in %s", types.Excerpt(a[0].String()), a[1].Text())
	}
	return types.NewText(string(text)), err
}

func convertTo(a values) (types.Value, error) {
	to, err := charsetNamed(a[1])
	if err != nil {
		return types.Null, err
	}
	data, err := to.Encode([]byte(a[0].Text()))
	return types.NewBytea(string(data)), err
}

func charsetNamed(name types.Value) (*charset.Charset, error) {
	if c := charset.Lookup(name.Text()); c != nil {
		return c, nil
	}
	return nil, badArgument("there is no encoding %s", types.Excerpt(name.Text()))
}

// bytesBetween returns those of s that lie from one position up to another, counting from 1.
func bytesBetween(s string, start, end int64) string {
	place := func(position int64) int64 { return min(max(position, 1)-1, int64(len(s))) }
	return s[place(start):max(place(start), place(end))]
}

// pastEnd is a position beyond the end of any value.
const pastEnd = 1 << 62

func endOfRange(start, count int64) int64 {
	end, fits := types.AddInt(start, count)
	if !fits {
		return pastEnd
	}
	return end
}

func byteRange(a values) (types.Value, error) {
	start, end := a[1].Int(), int64(pastEnd)
	if len(a) > 2 {
		if a[2].Int() < 0 {
			return types.Null, sqlerr.New(sqlerr.SubstringError, "a substring cannot have the length %d", a[2].Int())
		}
		end = endOfRange(start, a[2].Int())
	}
	return types.NewBytea(bytesBetween(a[0].Text(), start, end)), nil
}

func overlayBytes(a values) (types.Value, error) {
	s, placed, start := a[0].Text(), a[1].Text(), a[2].Int()
	if start < 1 {
		return types.Null, sqlerr.New(sqlerr.SubstringError, "an overlay cannot start at %d", start)
	}
	end := endOfRange(start, argOr(a, 3, types.NewInt(int64(len(placed)))).Int())
	result := bytesBetween(s, 1, start) + placed + bytesBetween(s, end, pastEnd)
	return types.NewBytea(result), checkTextSize(int64(len(result)))
}

func byteTrimmer(name string, left, right bool) *Function {
	return total(name, twoByteas, byteaType, func(a values) types.Value {
		var cut [256]bool
		for _, b := range []byte(a[1].Text()) {
			cut[b] = true
		}
		s := a[0].Text()
		for left && s != "" && cut[s[0]] {
			s = s[1:]
		}
		for right && s != "" && cut[s[len(s)-1]] {
			s = s[:len(s)-1]
		}
		return types.NewBytea(s)
	})
}

// locateBits finds a unit of so many bits by its number. Bits count from the lowest of each byte.
func locateBits(data string, n, width int64) (index, shift int64, err error) {
	if units := int64(len(data)) * 8 / width; n < 0 || n >= units {
		return 0, 0, sqlerr.New(sqlerr.ArraySubscriptError, "the index %d is outside the range from 0 to %d", n, units-1)
	}
	return n * width / 8, n * width % 8, nil
}

func bitReader(name string, width int64) *Function {
	return define(name, params(byteaType, intType), types.IntegerType, func(a values) (types.Value, error) {
		index, shift, err := locateBits(a[0].Text(), a[1].Int(), width)
		if err != nil {
			return types.Null, err
		}
		return types.NewInt(int64(a[0].Text()[index]>>shift) & (1<<width - 1)), nil
	})
}

func bitWriter(name string, width int64) *Function {
	return define(name, params(byteaType, intType, intType), byteaType, func(a values) (types.Value, error) {
		index, shift, err := locateBits(a[0].Text(), a[1].Int(), width)
		if err != nil {
			return types.Null, err
		}
		data, mask, n := []byte(a[0].Text()), byte(1<<width-1), a[2].Int()
		if width == 1 && n != 0 && n != 1 {
			return types.Null, badArgument("a bit is 0 or 1, not %d", n)
		}
		data[index] = data[index]&^(mask<<shift) | byte(n)<<shift
		return types.NewBytea(string(data)), nil
	})
}
