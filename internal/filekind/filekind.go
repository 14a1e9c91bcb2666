// Package filekind recognises the archives, workbooks and other containers that
// people hand over in place of the records or the text inside them.
package filekind

import (
	"bytes"
	"errors"
	"strings"
)

const (
	unpack = "unpack it, and give the file that is inside"
	asCSV  = "save each sheet as CSV (UTF-8), and give that file"
)

// kinds lists what a file is if it has a mark at an offset, and the way out.
// The marks are long enough that text and records do not have them by chance.
var kinds = []struct {
	offset     int
	mark       string
	what, help string
}{
	{0, "PK\x03\x04", "a zip archive", unpack},
	{0, "PK\x05\x06\x00\x00", "an empty zip archive", "ask for it again"},
	{0, "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "an Excel 97 workbook (xls) or another Office document", asCSV},
	{0, "\x1f\x8b\x08", "compressed with gzip", "decompress it with gunzip"},
	{4, "1AY&SY", "compressed with bzip2", "decompress it with bunzip2"},
	{0, "\xfd7zXZ\x00", "compressed with xz", "decompress it with unxz"},
	{0, "\x28\xb5\x2f\xfd", "compressed with Zstandard", "decompress it with unzstd"},
	{0, "\x04\x22\x4d\x18", "compressed with LZ4", "decompress it with unlz4"},
	{0, "\x1f\x9d\x90", "compressed with compress (.Z)", "decompress it with gunzip"},
	{0, "7z\xbc\xaf\x27\x1c", "a 7-Zip archive", unpack},
	{0, "Rar!\x1a\x07", "a RAR archive", unpack},
	{257, "ustar\x00", "a tar archive", unpack},
	{257, "ustar  \x00", "a tar archive", unpack},
	{1, "\xe0\xc9\xd5\xd4\xd9\xf0\xf1", "a TSO TRANSMIT (XMIT) file", "RECEIVE it, and transfer the data set in binary with its RDWs"},
	{0, "PAR1\x15", "a Parquet file", "convert it to CSV or JSON Lines"},
	{0, "SQLite format 3\x00", "an SQLite database", "export each table as CSV"},
	{0, "%PDF-1.", "a PDF document", "ask for the file that was printed"},
	{0, `{\rtf1`, "an RTF document", "save it as plain text"},
	{0, "<?xml ", "an XML document", "convert it to CSV, JSON or YAML"},
	{0, "INVERTAB\x00", "a backup of Inverta", "use inverta restore"},
	{0, "\xff\xfe\x00\x00", "text in UTF-32", "save it as UTF-8"},
	{0, "\x00\x00\xfe\xff", "text in UTF-32", "save it as UTF-8"},
}

// zipped lists the documents that are zip archives, by a name that they hold.
var zipped = []struct{ entry, what, help string }{
	{"xl/workbook.", "an Excel workbook (xlsx)", asCSV},
	{"xl/worksheets/", "an Excel workbook (xlsx)", asCSV},
	{"opendocument.spreadsheet", "an OpenDocument spreadsheet (ods)", asCSV},
	{"word/document.", "a Word document (docx)", "save it as plain text"},
}

// Check returns an error that says what a file is and what to do with it, if the
// start of the file shows a container.
func Check(head []byte) error {
	for _, k := range kinds {
		if len(head) < k.offset || !bytes.HasPrefix(head[k.offset:], []byte(k.mark)) {
			continue
		}
		for _, z := range zipped {
			if strings.HasPrefix(k.mark, "PK") && bytes.Contains(head, []byte(z.entry)) {
				return refusal(z.what, z.help)
			}
		}
		return refusal(k.what, k.help)
	}
	return nil
}

func refusal(what, help string) error { return errors.New("this is " + what + "; " + help) }
