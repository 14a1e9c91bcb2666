// Package guard keeps one call's fault from becoming the process's: it turns a
// panic into an error, and keeps a second goroutine out of a session.
// docs/go-api.md has the policy.
package guard

import (
	"errors"
	"fmt"
	"path"
	"runtime"
	"strings"
)

// Panic is the error that a panic has become.
type Panic struct {
	// Exit names the user's code that panicked, as in "hyperexit 3". If it is
	// empty the fault is ours, and what the call was changing may be half done.
	Exit  string
	Value string // what was passed to panic
	Place string // the file and line of the panic
}

func (p *Panic) Error() string {
	if p.Exit != "" {
		return fmt.Sprintf("%s panicked at %s: %s", p.Exit, p.Place, p.Value)
	}
	return fmt.Sprintf("internal error: panic at %s: %s", p.Place, p.Value)
}

// PanicIn returns the panic that caused an error, or nil.
func PanicIn(err error) *Panic {
	p, _ := errors.AsType[*Panic](err)
	return p
}

// Recovered describes what recover returned. The deferred function that
// recovered must call it, since only then is the place still on the stack.
func Recovered(value any) *Panic {
	return &Panic{Value: fmt.Sprint(value), Place: placeOfPanic()}
}

// Catch turns a panic into *err, when it is deferred.
func Catch(err *error) {
	if value := recover(); value != nil {
		*err = Recovered(value)
	}
}

// CatchExit is Catch around a user's code, which has a kind and a number or name.
func CatchExit[Name int | string](err *error, kind string, name Name) {
	if value := recover(); value != nil {
		p := Recovered(value)
		p.Exit = fmt.Sprintf("%s %v", kind, name)
		*err = p
	}
}

// Run returns the error of work, or its panic as an error.
func Run(work func() error) (err error) {
	defer Catch(&err)
	return work()
}

// placeOfPanic finds the code that panicked first. A panic that was recovered
// and raised again is still on the stack, below the later one.
func placeOfPanic() string {
	const deepest = 64
	callers := make([]uintptr, deepest)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	place, panicking := "an unknown place", false
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		switch {
		case frame.Function == "runtime.gopanic":
			panicking = true
		case panicking && !strings.HasPrefix(frame.Function, "runtime."):
			place = fmt.Sprintf("%s/%s:%d", path.Base(path.Dir(frame.File)), path.Base(frame.File), frame.Line)
			panicking = false
		}
	}
	return place
}
