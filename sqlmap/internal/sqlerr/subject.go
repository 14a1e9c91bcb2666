package sqlerr

// Subject names what a row has violated, for programs that act on it. What does
// not apply is empty.
type Subject struct {
	Schema, Table, Column, Constraint string
	// Detail has the values, in the words that PostgreSQL's clients take apart.
	Detail string
}

// Of returns a copy of e that is about s.
func (s Subject) Of(e *Error) *Error {
	c := *e
	c.subject = s
	return &c
}

// SubjectOf returns what e is about. It is no method, since Error is public.
func SubjectOf(e *Error) Subject { return e.subject }
