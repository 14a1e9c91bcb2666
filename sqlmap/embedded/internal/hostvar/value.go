package hostvar

// Class is what conversions need to know of a value's SQL type.
type Class uint8

// The classes.
const (
	Null  Class = iota
	Text        // of varying length; also a date, a time or an interval
	Char        // of fixed length, with its padding
	Whole       // of an integer type of up to 32 bits
	Long        // of a wider one
	Decimal
	Real
	Double
	Binary
	Truth
)

// Value is an SQL value on its way to or from a variable.
type Value struct {
	Class Class
	// Text is a number in digits, a binary value as its bytes, and a truth as 0 or 1.
	Text string
}
