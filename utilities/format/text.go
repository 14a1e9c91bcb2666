package format

import "fmt"

// TextOptions settle what a JSON, YAML or CSV file leaves open.
type TextOptions struct {
	// Decimal is the decimal mark of numbers in CSV cells and in strings. If it is
	// not set, each number must show it: 1,029 does not.
	Decimal DecimalMark
	// DateOrder is the order of dates such as 03/04/1998, which are errors without it.
	DateOrder DateOrder
	// Binary is how the bare digits of a B field are meant in input. If it is not
	// set they are decimal, unless their column shows hexadecimal as SQL prints it.
	Binary Radix
	// Delimiter separates CSV cells. It is detected in input, and a comma in output.
	Delimiter byte
	// Header says whether a CSV file has a row of column names. It is detected in
	// input, and written to output.
	Header Header
	// Columns names the CSV columns, with commas between them, in place of the
	// header or the default order. A column named "-" is not loaded.
	Columns string
	// FormulaSafe writes an apostrophe before CSV text that a spreadsheet would
	// run as a formula. Such output does not load back unchanged.
	FormulaSafe bool
}

func (o TextOptions) checkDelimiter() error {
	if d := o.Delimiter; d == '"' || d == '\r' || d == '\n' || d >= 0x80 {
		return fmt.Errorf("%q cannot be the delimiter", d)
	}
	return nil
}

// DecimalMark stands between the whole part of a number and its decimals. The
// other mark may group thousands.
type DecimalMark string

// The decimal marks.
const (
	DecimalPoint DecimalMark = "point"
	DecimalComma DecimalMark = "comma"
)

// DateOrder is the order of day and month in a date that ends with its year.
type DateOrder string

// The date orders.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
)

// Radix is the base of digits.
type Radix string

// The radixes.
const (
	Decimal     Radix = "decimal"
	Hexadecimal Radix = "hex"
)

// Header says whether a CSV file starts with column names.
type Header string

// The header settings.
const (
	WithHeader Header = "yes"
	NoHeader   Header = "no"
)
