package export

import (
	"bufio"
	"strconv"

	"github.com/invertadb/inverta/internal/columnar"
	"github.com/invertadb/inverta/internal/csvcell"
	"github.com/invertadb/inverta/utilities/internal/document"
)

// CSV writes a file with a header for each table. Null is an empty cell, and
// empty text is "". With formulaSafe, text that a spreadsheet would run gets an
// apostrophe before it.
func CSV(d *Directory, tables []*Table, formulaSafe bool) error {
	var jobs []*job
	for _, t := range tables {
		name, totals := d.stem(t)+".csv", newTotals(t)
		totals.summary.Files = []string{name}
		write := func(rows []Rows) ([]*TableSummary, error) {
			err := d.write(name, func(out *bufio.Writer) error { return writeCSV(out, rows[0], totals, formulaSafe) })
			return []*TableSummary{totals.finish()}, err
		}
		jobs = append(jobs, &job{tables: []*Table{t}, write: write})
	}
	return d.run(jobs)
}

func writeCSV(out *bufio.Writer, rows Rows, totals *totals, formulaSafe bool) error {
	columns := totals.table.Columns
	var line []byte
	writeLine := func() error {
		line[len(line)-1] = '\n'
		_, err := out.Write(line)
		line = line[:0]
		return err
	}
	for _, c := range columns {
		line = append(csvcell.Append(line, c.Name, ',', formulaSafe), ',')
	}
	if err := writeLine(); err != nil {
		return err
	}
	return eachBatch(rows, func(b *columnar.Batch) error {
		if err := totals.add(b); err != nil {
			return err
		}
		for row := range b.Len {
			for i := range columns {
				switch c, v := &columns[i], &b.Columns[i]; {
				case v.Form != columnar.Spelt || v.Nulls[row]:
					line = v.AppendText(line, row) // it needs no quotes
				case c.Kind == Binary:
					line = appendBinary(line, v.Texts[row], c.Length)
				default:
					line = csvcell.Append(line, v.Texts[row], ',', formulaSafe && c.Kind.isText())
				}
				line = append(line, ',')
			}
			if err := writeLine(); err != nil {
				return err
			}
		}
		return nil
	})
}

// appendBinary spells the hexadecimal digits of a value as an unload spells a B
// field of that size.
func appendBinary(dst []byte, digits string, size int) []byte {
	if size > 0 && size <= document.MaxBinaryNumber {
		if n, err := strconv.ParseUint(digits, 16, 64); err == nil {
			return strconv.AppendUint(dst, n, 10)
		}
	}
	const lowerCase = 'a' - 'A' // a bit that the decimal digits have already
	dst = append(dst, "0x"...)
	for _, digit := range []byte(digits) {
		dst = append(dst, digit|lowerCase)
	}
	return dst
}
