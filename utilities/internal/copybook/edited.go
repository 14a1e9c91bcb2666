package copybook

import (
	"bytes"
	"strings"
)

// editing is a picture that prints an amount, such as $ZZ,ZZ9.99CR.
type editing struct {
	symbols       string // one for each byte, without the CR or DB
	suffix        string // CR or DB, if the picture ends so
	isDigit       []bool // for each symbol
	point         int    // the number of symbols before the decimals, or before their mark
	floating      byte   // the $, + or - that moves up to the first digit, or 0
	unclear       bool   // the picture alone does not show whether its mark is the decimal one
	signed        bool
	digits, scale int
}

// editingOf returns nil unless the symbols are those of an amount. Comma tells
// that the program has that as its decimal mark.
func editingOf(symbols string, comma bool) *editing {
	e := &editing{symbols: strings.TrimSuffix(strings.TrimSuffix(symbols, "CR"), "DB")}
	e.suffix = symbols[len(e.symbols):]
	e.point, e.unclear = decimalMark(e.symbols, comma), isUnclear(e.symbols)
	e.symbols = strings.Replace(e.symbols, "V", "", 1)
	// Between digits, these print a date, an account number or the like.
	core := strings.TrimRight(strings.TrimLeft(e.symbols, "+-$B,."), "+-$B")
	if e.point < 0 || strings.ContainsAny(core, "B0/E+-$") {
		return nil
	}
	for _, symbol := range []byte("$+-") {
		if strings.Count(e.symbols, string(symbol)) > 1 {
			e.floating = symbol
		}
	}
	for i, symbol := range []byte(e.symbols) {
		isDigit := strings.IndexByte("9Z*", symbol) >= 0 || symbol == e.floating && i > strings.IndexByte(e.symbols, symbol)
		e.isDigit = append(e.isDigit, isDigit)
		if isDigit {
			e.digits++
		}
		if isDigit && i >= e.point {
			e.scale++
		}
	}
	if e.signed = e.suffix != "" || strings.ContainsAny(e.symbols, "+-"); e.digits == 0 {
		return nil
	}
	return e
}

// read appends the digits of a printed amount, and reports whether it is one.
func (e *editing) read(digits, text []byte) (all []byte, negative, ok bool) {
	if len(text) != len(e.symbols)+len(e.suffix) {
		return digits, false, false
	}
	if suffix := string(text[len(e.symbols):]); strings.TrimSpace(strings.Trim(suffix, "*")) != "" {
		if suffix != e.suffix {
			return digits, false, false
		}
		negative = true
	}
	begun := false
	for i, c := range text[:len(e.symbols)] {
		switch symbol := e.symbols[i]; {
		case c >= '0' && c <= '9' && e.isDigit[i]:
			digits, begun = append(digits, c), true
		case begun && e.isDigit[i], strings.IndexByte(" *$+-", c) < 0 && c != symbol:
			return digits, false, false
		case e.isDigit[i]:
			digits = append(digits, '0')
		}
		negative = negative || c == '-'
	}
	return digits, negative, begun || e.blanksZero()
}

// blanksZero reports whether zero is printed without a digit.
func (e *editing) blanksZero() bool { return !strings.Contains(e.symbols, "9") }

// print appends an amount that has as many digits as the picture.
func (e *editing) print(dst, digits []byte, negative bool) []byte {
	fill, start := byte(' '), len(dst)
	if strings.Contains(e.symbols, "*") {
		fill = '*'
	} else if e.blanksZero() && len(bytes.Trim(digits, "0")) == 0 {
		return append(dst, strings.Repeat(" ", len(e.symbols)+len(e.suffix))...)
	}
	first := -1 // the place from which nothing is suppressed
	for i, symbol := range []byte(e.symbols) {
		if first < 0 && (i >= e.point || symbol == '9' || e.isDigit[i] && digits[0] != '0') {
			first = i
		}
		c := printed(symbol, negative)
		if e.isDigit[i] {
			c, digits = digits[0], digits[1:]
		}
		if first < 0 && (e.isDigit[i] || symbol == e.floating || symbol == ',' || symbol == '.') {
			c = fill
		}
		dst = append(dst, c)
	}
	if e.floating != 0 && first > 0 {
		dst[start+first-1] = printed(e.floating, negative)
	}
	if negative {
		return append(dst, e.suffix...)
	}
	return append(dst, "  "[:len(e.suffix)]...)
}

// printed returns what a symbol that is no digit prints.
func printed(symbol byte, negative bool) byte {
	switch {
	case symbol == 'B', symbol == '-' && !negative:
		return ' '
	case symbol == '+' && negative:
		return '-'
	}
	return symbol
}
