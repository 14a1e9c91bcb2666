package export

import (
	"bufio"
	"bytes"
	"strconv"

	"github.com/invertadb/inverta/internal/csvcell"
	"github.com/invertadb/inverta/utilities/internal/document"
)

// CSV writes a file with a header for each table. Null is an empty cell, and
// empty text is "". With formulaSafe, text that a spreadsheet would run gets an
// apostrophe before it.
func CSV(d *Directory, tables []*Table, formulaSafe bool) error {
	for _, t := range tables {
		name, totals := d.stem(t)+".csv", newTotals(t)
		if err := d.write(name, func(out *bufio.Writer) error { return writeCSV(out, totals, formulaSafe) }); err != nil {
			return err
		}
		totals.summary.Files = []string{name}
		d.Manifest.Tables = append(d.Manifest.Tables, totals.finish())
	}
	return nil
}

// appendBinary spells the hexadecimal digits of a value as an unload spells a B
// field of that size.
func appendBinary(dst, digits []byte, size int) []byte {
	n, err := strconv.ParseUint(string(digits), 16, 64)
	if err == nil && size > 0 && size <= document.MaxBinaryNumber {
		return strconv.AppendUint(dst, n, 10)
	}
	return append(append(dst, "0x"...), bytes.ToLower(digits)...)
}

func writeCSV(out *bufio.Writer, totals *totals, formulaSafe bool) error {
	columns := totals.table.Columns
	writeLine := func(values [][]byte, allText bool) error {
		line := out.AvailableBuffer()
		for i, value := range values {
			switch {
			case value == nil:
			case columns[i].Kind == Binary && !allText:
				line = appendBinary(line, value, columns[i].Length)
			default:
				line = csvcell.Append(line, value, ',', formulaSafe && (allText || columns[i].Kind.isText()))
			}
			line = append(line, ',')
		}
		line[len(line)-1] = '\n'
		_, err := out.Write(line)
		return err
	}
	var header [][]byte
	for _, c := range columns {
		header = append(header, []byte(c.Name))
	}
	if err := writeLine(header, true); err != nil {
		return err
	}
	return totals.table.each(func(row Row) error {
		if err := totals.add(row); err != nil {
			return err
		}
		return writeLine(row.Values, false)
	})
}
