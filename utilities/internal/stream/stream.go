// Package stream is what the readers and writers of all file formats share:
// their interfaces, the places that errors name, and a buffer on the input.
package stream

import (
	"fmt"
	"iter"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
)

// Reader reads the records of one file.
type Reader interface {
	// Read replaces the contents of record with the next one, whose values have
	// passed fdt.Field.Check and, like the Origin, are valid until the next call.
	// It returns io.EOF at the end. After a *Fault that is not Fatal, it goes on
	// with the following record.
	Read(record *fdt.Record) (Origin, error)
	// Stop ends the reading before the end of the input. It returns io.EOF, or a
	// fault in the records read that only later ones might have cleared.
	Stop() error
	// Warnings says what the user should know about the file, beside the Notes
	// on its records.
	Warnings() []string
}

// Writer writes the records of one file.
type Writer interface {
	// Write adds a record. It fails if the format would lose part of it.
	Write(id isn.ISN, record *fdt.Record) error
	// Close ends the file and flushes it; the underlying writer stays open.
	Close() error
	// Warnings says what the user should know about the records written.
	Warnings() []string
}

// Position is where a record starts in the input.
type Position = nucleus.Position

// Origin is what the input says about a record, beside its fields.
type Origin struct {
	Position Position
	ISN      isn.ISN // 0 if the input gives none
	Source   []byte  // the record as the input has it
	Notes    []Note
	Coverage *Coverage // of a record with a fault that is not Fatal
}

// NoOffset is the Offset of a [Fault] that was found after its record was read.
const NoOffset = -1

// Fault is an error in the input.
type Fault struct {
	Position Position // of the record
	Field    string   // the field, key or column concerned, if any
	Line     int64    // of the field; 0 if the input has no lines
	Offset   int64    // of the field
	Fatal    bool     // the following records cannot be read
	Err      error
}

func (f *Fault) Error() string {
	place := f.Position.String()
	switch {
	case f.Field == "":
	case f.Offset == NoOffset:
		place += ": field " + f.Field
	case f.Line != f.Position.Line:
		place += fmt.Sprintf(": field %s at line %d, byte offset %d", f.Field, f.Line, f.Offset)
	default:
		place += fmt.Sprintf(": field %s at byte offset %d", f.Field, f.Offset)
	}
	return fmt.Sprintf("%s: %v", place, f.Err)
}

func (f *Fault) Unwrap() error { return f.Err }

// Fatal returns a fault after which reading cannot go on.
func Fatal(at Position, format string, args ...any) *Fault {
	return &Fault{Position: at, Fatal: true, Err: fmt.Errorf(format, args...)}
}

// Indexed adds the occurrence numbers that address a value of f to its name, as
// in BONUS(1,2). Numbers that are 0 or do not apply are left out.
func Indexed(name string, f *fdt.Field, at fdt.At) string {
	inGroup := at.PE > 0 && (f.Periodic() != nil || f.Has(fdt.PE))
	inList := at.MU > 0 && f.Has(fdt.MU)
	switch {
	case inGroup && inList:
		return fmt.Sprintf("%s(%d,%d)", name, at.PE, at.MU)
	case inGroup:
		return fmt.Sprintf("%s(%d)", name, at.PE)
	case inList:
		return fmt.Sprintf("%s(%d)", name, at.MU)
	}
	return name
}

// Describe names one value of a field for messages, as in "BONUS(1,2) (AT)".
func Describe(f *fdt.Field, at fdt.At) string {
	name := Indexed(f.Label(), f, at)
	if f.Label() != f.Name {
		name += " (" + f.Name + ")"
	}
	return name
}

// CheckISN converts an ISN of the input.
func CheckISN(n uint64) (isn.ISN, error) {
	if n < 1 || n > uint64(isn.Max) {
		return 0, fmt.Errorf("%d is outside 1 to %d", n, isn.Max)
	}
	return isn.ISN(n), nil
}

// Places yields the address of each value that a record has of an elementary field.
func Places(record *fdt.Record, f *fdt.Field) iter.Seq[fdt.At] {
	return func(yield func(fdt.At) bool) {
		groups := 1
		if group := f.Periodic(); group != nil {
			groups = record.Occurrences(group)
		}
		for pe := 1; pe <= groups; pe++ {
			values := 1
			if f.Has(fdt.MU) {
				values = len(record.Values(f, pe))
			}
			for mu := 1; mu <= values; mu++ {
				if !yield(fdt.At{PE: pe, MU: mu}) {
					return
				}
			}
		}
	}
}

// Clear leaves a value empty, or its field null if it has option NC.
func Clear(record *fdt.Record, f *fdt.Field, at fdt.At) {
	if f.Has(fdt.NC) {
		record.SetNull(f)
	} else {
		record.Set(f, at, nil)
	}
}
