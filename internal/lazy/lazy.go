// Package lazy puts off work that would otherwise be done whenever a program starts.
package lazy

import (
	"regexp"
	"sync"
)

// Regexp returns a function that compiles a pattern at its first call, and panics
// if that is not valid. It takes the place of [regexp.MustCompile] in the
// variables of a package, since a command uses few of all the patterns.
func Regexp(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}
