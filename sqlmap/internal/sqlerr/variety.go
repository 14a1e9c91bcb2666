package sqlerr

// Variety tells errors of one state apart, for a mode that has a state for each.
type Variety uint8

// The varieties. Most errors have none.
const (
	KeywordAsName    Variety = iota + 1 // a reserved word stands for a name
	WrongColumnCount                    // two lists differ in length
	InvalidType                         // a data type is unknown, or its size is out of range
	NoArguments                         // a statement with parameters got no values at all
)

// Of returns a copy of e that has the variety.
func (v Variety) Of(e *Error) *Error {
	c := *e
	c.variety = v
	return &c
}

// VarietyOf returns that of e, or 0. It is no method, since Error is public.
func VarietyOf(e *Error) Variety { return e.variety }
