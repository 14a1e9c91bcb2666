package precompile

import (
	"fmt"

	"github.com/invertadb/inverta/sqlmap/embedded/internal/hostvar"
)

// A scope is the declarations that a statement sees.
type scope interface {
	// find returns what a reference, without its colon, means.
	find(reference string) (variable, error)
}

type shape uint8

const (
	single shape = iota
	structure
	array
	pointer  // to anything but text
	unusable // no SQL value fits it
)

// variable is something that a program has declared, or a part of that.
type variable struct {
	name  string // as code in the language writes it
	shape shape
	// typ has the kind 0 if only the C compiler knows what kind of number it is.
	typ hostvar.Type
	// size is code for the number of its bytes.
	size string
	// length and text are the two parts of a varying variable.
	length, text string
	// room is code for the number of bytes in that text, in COBOL.
	room string

	members []variable
	element func(i int) variable // counted from 0
	count   int                  // of elements; 0 if only the C compiler knows

	declared    place
	inSection   bool
	isIndicator bool   // of the member before it
	readOnly    string // why it cannot receive a value, if so
	fault       string // why it is unusable
}

// leaves returns the single variables of which one consists. Of an array whose
// length is not known it takes as many elements as are wanted.
func (v variable) leaves(wanted int) (all []variable, err error) {
	parts := v.members
	switch {
	case v.shape == single:
		return []variable{v}, nil
	case v.shape == pointer:
		return nil, fmt.Errorf("%s is a pointer; write :*%[1]s for what it points to", v.name)
	case v.shape == unusable:
		return nil, fmt.Errorf("%s cannot be a host variable: %s", v.name, v.fault)
	case v.shape == array && wanted == 0:
		return nil, fmt.Errorf("%s is an array; name one element, or use BULK", v.name)
	case v.shape == array:
		for i := 0; i < wanted && (v.count == 0 || i < v.count); i++ {
			parts = append(parts, v.element(i))
		}
	}
	for _, part := range parts {
		own := wanted
		if part.shape == array && wanted == 0 {
			own = part.count
		}
		leaves, err := part.leaves(own)
		if err != nil {
			return nil, err
		}
		all = append(all, leaves...)
	}
	if all == nil {
		return nil, fmt.Errorf("%s has no members with names", v.name)
	}
	return all, nil
}

// binding is a variable as a call passes it.
type binding struct {
	variable
	array *variable // of whose first row it is a part, for BULK
}

// condition is what WHENEVER tests.
type condition uint8

const (
	onError condition = iota
	onNotFound
	onWarning
	conditions
)

// action is what WHENEVER does. The zero value is CONTINUE.
type action struct {
	verb   string // "goto", "call" or "perform"
	target string
}

// call is what a statement becomes.
type call struct {
	*statement
	text     string // as package request describes it
	bindings []binding
	actions  [conditions]action
}
