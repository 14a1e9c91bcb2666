// Package csvcell writes one cell of a CSV file.
package csvcell

import "strings"

// needsQuotes marks the characters that some reader takes for the end of a cell.
var needsQuotes = [256]bool{'"': true, ',': true, ';': true, '\t': true, '\r': true, '\n': true}

// Append appends text as a cell, in quotes if a reader would otherwise take
// it for something else. With formulaSafe, an apostrophe goes before text that a
// spreadsheet would run.
func Append[Text string | []byte](dst []byte, text Text, delimiter byte, formulaSafe bool) []byte {
	guard := formulaSafe && isFormula(text)
	quote := len(text) == 0 || text[0] == ' ' || text[len(text)-1] == ' '
	for i := 0; i < len(text) && !quote; i++ {
		quote = needsQuotes[text[i]] || text[i] == delimiter
	}
	if quote {
		dst = append(dst, '"')
	}
	if guard {
		dst = append(dst, '\'')
	}
	if !quote {
		return append(dst, text...)
	}
	for i := range len(text) {
		dst = append(dst, text[i])
		if text[i] == '"' {
			dst = append(dst, '"')
		}
	}
	return append(dst, '"')
}

func isFormula[Text string | []byte](text Text) bool {
	for i := range len(text) {
		if text[i] != ' ' {
			return strings.IndexByte("=+-@\t\r\n", text[i]) >= 0
		}
	}
	return false
}
